using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Quality;
using SolarEdge.Forecasting.Sky;

namespace SolarEdge.Forecasting.Tests.Quality;

/// <summary>Real series with seeded faults. The figures in docs/quality.md are this class's output.</summary>
public class PlantedFaultTests(ITestOutputHelper output)
{
    private enum Fault { None, Stuck, Spike, MissingCode, NightLight, Line }

    [Theory]
    [InlineData("dtu", false)]
    [InlineData("dtu", true)]
    [InlineData("bon", false)]
    [InlineData("bon", true)]
    [InlineData("tbl", false)]
    [InlineData("tbl", true)]
    public void Planted_faults_are_caught_and_good_values_kept(string name, bool wholeNumbers)
    {
        var (site, rows) = RealSeries.Ghi(name);
        var sky = new SiteSky(site);
        double[] clear = [.. rows.Select(row => sky.ClearGhi.Mean(Period.Of(row.Interval)))];
        Fault[] faults = Plant(rows, clear, sky);
        for (int i = 0; wholeNumbers && i < rows.Length; i++)
            rows[i] = faults[i] == Fault.MissingCode ? rows[i] : rows[i] with { Value = Math.Round(rows[i].Value) };

        var flags = QualityReview.Of(site, rows).Flags;

        double Flagged(string title, Func<int, bool> counts)
        {
            int[] chosen = [.. Enumerable.Range(0, rows.Length).Where(counts)];
            double share = chosen.Average(i => flags[i] == FailedChecks.None ? 0.0 : 1);
            var reasons = chosen.CountBy(i => flags[i]).OrderByDescending(pair => pair.Value).Take(5);
            output.WriteLine($"{name} {wholeNumbers} {title}: {share:P2} of {chosen.Length} {string.Concat(reasons)}");
            return share;
        }
        var caught = Enum.GetValues<Fault>()[1..].ToDictionary(kind => kind, kind => Flagged($"{kind}", i => faults[i] == kind));
        double all = Flagged("all but lines", i => faults[i] is not (Fault.None or Fault.Line));
        double good = Flagged("good by day", i => faults[i] == Fault.None && clear[i] > 0);
        double enhanced = Flagged("enhanced", i => faults[i] == Fault.None && clear[i] > 200 && rows[i].Value > 1.15 * clear[i]);

        Assert.InRange(all, 0.95, 1);
        Assert.All([Fault.Stuck, Fault.MissingCode, Fault.NightLight], kind => Assert.InRange(caught[kind], 0.95, 1));
        Assert.InRange(caught[Fault.Spike], 0.9, 1);
        Assert.InRange(good, 0, 0.01);
        Assert.InRange(enhanced, 0, 0.03);
    }

    [Fact]
    public void Three_real_components_and_the_weather_pass()
    {
        var rows = RealSeries.DtuRows(
            (Variables.Ghi, 1), (Variables.Dni, 2), (Variables.Dhi, 3), (Variables.WindSpeed, 5), (Variables.TempAir, 7),
            (Variables.Pressure, 8), (Variables.RelativeHumidity, 9));

        var review = QualityReview.Of(RealSeries.Dtu, rows);

        var variables = rows.Zip(review.Flags).GroupBy(row => row.First.Variable, row => row.Second).ToList();
        foreach (var variable in variables)
            output.WriteLine($"{variable.Key} {string.Concat(variable.CountBy(flag => flag))}");
        Assert.All(variables, variable => Assert.InRange(variable.Average(flag => flag == FailedChecks.None ? 0.0 : 1), 0, 0.01));
        Assert.Empty(review.Alerts);
    }

    /// <summary>Plants each kind in turn at random places, whatever the sky is doing there.</summary>
    private static Fault[] Plant(Measurement[] rows, double[] clear, SiteSky sky)
    {
        var random = new Random(5);
        var faults = new Fault[rows.Length];
        int minutes = (int)rows[0].Interval.Length.TotalMinutes;
        double[] codes = [-9999, -999, -99.9, -7999, 999, 999.9, 6999, 9999, 32767, 65535, 0];
        Fault[] turns = [Fault.Stuck, Fault.Spike, Fault.Spike, Fault.Spike, Fault.MissingCode, Fault.NightLight, Fault.Line];
        double Between(double low, double high) => low * Math.Pow(high / low, random.NextDouble());
        for (int planted = 0; planted < 100 * turns.Length;)
        {
            Fault fault = turns[planted % turns.Length];
            int first = random.Next(20, rows.Length - 400);
            int count = fault switch
            {
                Fault.Stuck or Fault.Line => (int)Between(20, 240) / minutes,
                Fault.Spike => random.Next(4) > 0 ? 1 : random.Next(2, 4),
                _ => Math.Max((int)Between(1, 60) / minutes, 1),
            };
            bool fits = fault == Fault.NightLight
                ? Enumerable.Range(first, count).All(i => sky.Sun.At(Period.Of(rows[i].Interval).Centre).ZenithDeg > 96)
                : clear[first] > 100;
            if (!fits || faults.AsSpan(first - 10, count + 20).ContainsAnyExcept(Fault.None))
                continue;
            (double before, double after) = (rows[first - 1].Value, rows[first + count].Value);
            (double code, double lampWm2) = (codes[random.Next(codes.Length)], Between(10, 300));
            (int shape, double addedWm2, double factor) = (random.Next(4), Between(300, 1200), Between(2, 4));
            for (int i = first; i < first + count; i++)
            {
                double value = rows[i].Value;
                faults[i] = fault;
                rows[i] = rows[i] with
                {
                    Value = fault switch
                    {
                        Fault.Stuck => before,
                        Fault.Spike => shape switch { 0 => value * 0.02, 1 => value * factor, _ => value + addedWm2 },
                        Fault.MissingCode => code,
                        Fault.NightLight => Math.Round(lampWm2 * Between(0.9, 1.1), 1),
                        _ => Math.Round(before + ((after - before) * (i - first + 1) / (count + 1)), 2),
                    },
                };
            }
            planted++;
        }
        return faults;
    }
}
