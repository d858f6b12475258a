using SolarEdge.Configuration;
using SolarEdge.Forecasting;
using SolarEdge.Forecasting.Model;
using SolarEdge.Formats;
using SolarEdge.Replaying;

namespace SolarEdge.Tests.Commands;

/// <summary>
/// A real year with the uplink cut again and again. Products wait at the broker, and arrive together when it returns.
/// The table that this writes is the one in docs/accuracy.md.
/// </summary>
public sealed class OutageReplayTests(ITestOutputHelper output)
{
    private static readonly DateTimeOffset From = new(2019, 8, 1, 11, 0, 0, TimeSpan.Zero);
    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);

    /// <summary>Each outage's length and rhythm, and the parts of its cycle that are scored, all in hours.</summary>
    private static readonly (string Name, int Length, int Every, (string Name, int From, int To)[] Parts)[] Outages =
    [
        ("6 hours", 6, 48, [("during", 0, 6), ("the day after", 6, 30)]),
        ("3 days", 72, 168, [("day 1", 0, 24), ("day 2", 24, 48), ("day 3", 48, 72), ("the day after", 72, 96)]),
        ("30 days", 720, 1080, [("days 1 to 3", 0, 72), ("days 4 to 30", 72, 720), ("the week after", 720, 888)]),
    ];

    [Fact]
    public void Bands_hold_through_an_outage_and_skill_returns_after_it()
    {
        string folder = SharedData.PathOf("cases/ensemble-fcr");
        List<Scored> online = Replay(folder, 0, 1);
        foreach (var (name, length, every, parts) in Outages)
        {
            List<Scored> cut = Replay(folder, length, every);
            foreach (var (part, from, to) in parts)
            {
                Scored[] Within(List<Scored> rows) => [.. rows.Where(row => row.Hour % every >= from && row.Hour % every < to)];
                double crps = Within(cut).Average(row => row.Crps), onlineCrps = Within(online).Average(row => row.Crps);
                double coverage = Within(cut).Average(row => row.Held ? 1 : 0), width = Within(cut).Average(row => row.Width);
                output.WriteLine($"| {name} | {part} | {crps:F1} | {onlineCrps:F1} | {width:F0} | {coverage:P0} |");

                Assert.InRange(coverage, 0.72, 0.88);
                Assert.InRange(crps / onlineCrps, 0.97, from >= length ? 1.04 : 1.8);
            }
        }
    }

    /// <summary>Issues the next 24 hours every 3 hours, and scores the hours with more than 20 W/m².</summary>
    private static List<Scored> Replay(string folder, int outageHours, int everyHours)
    {
        Product Delayed(Product product) =>
            (product.Available - From).TotalHours % everyHours is >= 0 and var into && into < outageHours
                ? product with { Available = product.Available.AddHours(outageHours - into) }
                : product;
        Measurement[] measured = [.. MeasurementCsv.Read(Path.Combine(folder, "measurements.csv.gz"), _ => { }).Measurements];
        var observed = measured.ToDictionary(row => row.Interval.Start, row => row.Value);
        var products = ProductFile.Read(Path.Combine(folder, "products.jsonl.gz"), problem => throw problem).Select(Delayed);
        var engine =
            new Engine(SiteFileReader.Read(Path.Combine(folder, "site.toml")).Site, new() { Step = Hour, Horizon = 48 * Hour });
        using var replay = new Replay(engine, measured, products);

        List<Scored> rows = [];
        for (int hour = 0; hour < 366 * 24; hour += 3)
        {
            DateTimeOffset issued = From.AddHours(hour);
            replay.AdvanceTo(issued);
            float[][] levels = engine.Issue(issued, issued, 24).Ghi!.Quantiles;
            for (int step = 0; step < 24; step++)
            {
                if (observed.GetValueOrDefault(issued.AddHours(step)) is not (> 20 and var ghi))
                    continue;
                float[] q = [.. levels.Select(level => level[step])];
                double crps = q.Select((value, i) => (Math.Abs(value - ghi) - (((2 * i) - 18) * value / 19)) / 19).Sum();
                rows.Add(new(hour, crps, q[1] <= ghi && ghi <= q[17], q[17] - q[1]));
            }
        }
        return rows;
    }

    private sealed record Scored(int Hour, double Crps, bool Held, double Width);
}
