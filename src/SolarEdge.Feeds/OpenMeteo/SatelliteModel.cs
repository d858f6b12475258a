using SolarEdge.Forecasting.Model;
using SolarEdge.Physics;

namespace SolarEdge.Feeds.OpenMeteo;

/// <summary>One model of the satellite service, whose series for a square of points become maps.</summary>
internal sealed class SatelliteModel(string model, OpenMeteoSettings settings, Account account)
    : ModelSource(Api.Satellite.SourcePrefix + model, settings.SatelliteEvery, account)
{
    /// <summary>The engine has no use for an older map.</summary>
    private const int PastHours = 3;

    private readonly Dictionary<string, DateTimeOffset> _newest = [];

    protected override int SitesPerRequest => Math.Max(1, Account.MaxPlacesPerRequest / settings.Pixels.Count);

    protected override double CallsPerSite => settings.Pixels.Count;

    /// <summary>Images come up to half an hour late, so it is the sun of that time that counts.</summary>
    protected override bool IsWorthAsking(FeedSite site, DateTimeOffset time) =>
        SolarPosition.At(site.Location, time.AddMinutes(-30)).CosZenith > 0;

    protected override async Task<List<FeedResult>> FetchAsync(FeedSite[] sites, CancellationToken cancellation)
    {
        var tables = await Account.FetchAsync(
            Api.Satellite,
            $"models={Uri.EscapeDataString(model)}&hourly={Field.Ghi.Name}&temporal_resolution=native"
                + $"&past_hours={PastHours}&forecast_hours=1&cell_selection=nearest",
            sites.SelectMany(site => settings.Pixels.PointsAround(site.Location)), 1, cancellation);
        return [.. sites.Zip(tables.Chunk(settings.Pixels.Count), NewMaps).SelectMany(results => results)];
    }

    private List<FeedResult> NewMaps(FeedSite site, HourlyTable[] pixels)
    {
        var now = Now();
        var centre = pixels[pixels.Length / 2];
        // Where two satellites meet, a pixel of the other one has other times.
        float[]?[] series =
        [
            .. pixels.Select(pixel => (pixel.Stamp(0), pixel.Step, pixel.Count) == (centre.Stamp(0), centre.Step, centre.Count)
                ? pixel.Members(Field.Ghi).FirstOrDefault()
                : null),
        ];
        if (Array.TrueForAll(series, values => values is null))
            return [new FeedProblem(Name, site, "Open-Meteo has no recent image. Check that the satellite covers the site.")];

        List<FeedResult> results = [];
        for (int step = 0; step < centre.Count && centre.Stamp(step) <= now; step++)
        {
            // A value is the mean of the step before its stamp, and a map is of an instant.
            var time = centre.Stamp(step) - (centre.Step / 2);
            float[] values = [.. series.Select(pixel => pixel?[step] ?? float.NaN)];
            if (time <= _newest.GetValueOrDefault(site.Id) || Array.TrueForAll(values, float.IsNaN))
                continue;
            _newest[site.Id] = time;
            var map = new SatelliteProduct(Name, time, now, SatelliteQuantity.Ghi, settings.Pixels.Around(site.Location), values);
            results.Add((FeedResult?)ImpossibleGhi(site, [values]) ?? new FeedProduct(site, map));
        }
        return results;
    }
}
