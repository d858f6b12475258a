using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Satellite;
using SolarEdge.Forecasting.Sky;
using SolarEdge.Formats;

namespace SolarEdge.Forecasting.Tests.Satellite;

/// <summary>GOES-16 reflectance against the SURFRAD pyranometer at Desert Rock, replayed in the order of arrival.</summary>
public sealed class DesertRockTests
{
    /// <summary>The data's own cloud index through Heliosat-2 and Ineichen's clear sky.</summary>
    private const double ReferenceRmseWm2 = 93.1;

    private static readonly DateTimeOffset From = new(2019, 2, 1, 0, 0, 0, TimeSpan.Zero);
    private static readonly DateTimeOffset To = new(2019, 6, 6, 0, 0, 0, TimeSpan.Zero);

    [Fact]
    public void HeliosatBeatsTheReferenceWithAndWithoutAPyranometer()
    {
        (double alone, _) = HourlyRmseWm2(withPyranometer: false);
        (double raw, double adapted) = HourlyRmseWm2(withPyranometer: true);

        Assert.InRange(alone, 0, ReferenceRmseWm2);
        Assert.InRange(raw, 0, ReferenceRmseWm2);
        Assert.InRange(adapted, 0, ReferenceRmseWm2);
    }

    private static (double Raw, double Adapted) HourlyRmseWm2(bool withPyranometer)
    {
        var sky = new SiteSky(new("dra", new(36.62373, -116.01947, 1007), TimeZoneInfo.Utc, null));
        string folder = Path.GetDirectoryName(SharedData.PathOf("samples/heliosat/site.toml"))!;
        Measurement[] hours = [.. MeasurementCsv.Read(Path.Combine(folder, "measurements.csv.gz"), Assert.Fail).Measurements];
        var feed = new SatelliteFeed(sky);
        List<SiteEstimate> estimates = [];
        feed.SiteEstimated += estimates.Add;
        int told = 0;
        foreach (Product product in ProductFile.Read(Path.Combine(folder, "products.jsonl.gz"), error => throw error))
        {
            for (; withPyranometer && told < hours.Length && hours[told].Interval.End <= product.Available; told++)
                feed.StandIn.Measure(Period.Of(hours[told].Interval), hours[told].Value);
            feed.Add((SatelliteProduct)product);
        }

        // The reference gives only the count of its hours, 1,223, and their mean, 571 W/m². This height of the sun matches both.
        ILookup<long, SiteEstimate> byHour = estimates.ToLookup(estimate => estimate.Time / Period.Hour);
        var scored = hours
            .Where(hour => hour.Interval.Start >= From && hour.Interval.End <= To)
            .Select(hour => (Period: Period.Of(hour.Interval), Measured: hour.Value))
            .Where(hour => sky.Sun.At(hour.Period.Centre).ZenithDeg < 76.5 && byHour.Contains(hour.Period.Start / Period.Hour))
            .ToArray();
        double Rmse(Func<SiteEstimate, float> ghiWm2) => Math.Sqrt(scored.Average(hour =>
        {
            IEnumerable<SiteEstimate> maps = byHour[hour.Period.Start / Period.Hour];
            double index = maps.Sum(ghiWm2) / maps.Sum(map => map.ClearWm2);
            return Math.Pow((index * sky.ClearGhi.Mean(hour.Period)) - hour.Measured, 2);
        }));

        (double raw, double adapted) = (Rmse(estimate => estimate.RawGhiWm2), Rmse(estimate => estimate.AdaptedGhiWm2));
        TestContext.Current.TestOutputHelper!.WriteLine(FormattableString.Invariant(
            $"{scored.Length} hours, raw {raw:F1}, adapted {adapted:F1}, a {feed.Absorption:F3}"));
        Assert.InRange(scored.Length, 1213, 1233);
        return (raw, adapted);
    }
}
