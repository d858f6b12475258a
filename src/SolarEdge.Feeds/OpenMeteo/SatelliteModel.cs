using SolarEdge.Forecasting.Model;
using SolarEdge.Physics;

namespace SolarEdge.Feeds.OpenMeteo;

/// <summary>One model of the satellite service, whose series for a square of points become maps.</summary>
internal sealed class SatelliteModel(string model, OpenMeteoSettings settings, Account account)
    : ModelSource(Api.Satellite, model, settings.SatelliteEvery, account)
{
    /// <summary>How far a request reaches back from the newest image, to fill in what a missed poll has left out.</summary>
    private const int BacklogHours = 3;

    private readonly Dictionary<string, DateTimeOffset> _newest = [];

    protected override int SitesPerRequest => Math.Max(1, Account.MaxPlacesPerRequest / settings.Pixels.Count);

    protected override double CallsPerSite => settings.Pixels.Count;

    /// <summary>It is the sun of the time when the next images were taken that counts.</summary>
    protected override bool IsWorthAsking(FeedSite site, DateTimeOffset time)
    {
        var delay = ImageDelay.Of(Model, site.Location);
        return IsDay(time - delay.Usual) || IsDay(time - delay.Longest);

        bool IsDay(DateTimeOffset taken) => SolarPosition.At(site.Location, taken).CosZenith > 0;
    }

    protected override async Task<List<FeedResult>> FetchAsync(FeedSite[] sites, CancellationToken cancellation)
    {
        var tables = await Account.FetchAsync(
            Api,
            $"{ModelQuery}&hourly={Field.Ghi.Name}&temporal_resolution=native"
                + $"&past_hours={sites.Max(PastHours)}&forecast_hours=1&cell_selection=nearest",
            sites.SelectMany(site => settings.Pixels.PointsAround(site.Location)), 1, cancellation);
        return [.. sites.Zip(tables.Chunk(settings.Pixels.Count), NewMaps).SelectMany(results => results)];
    }

    private int PastHours(FeedSite site) => (int)ImageDelay.Of(Model, site.Location).Longest.TotalHours + BacklogHours;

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
        {
            string usual = Duration.Format(ImageDelay.Of(Model, site.Location).Usual);
            return
            [
                new FeedProblem(Name, site,
                    $"Open-Meteo has no image of the last {PastHours(site)} hours, where they usually come {usual} late. "
                    + "The service may be behind; if none has ever come, choose a model that covers the site."),
            ];
        }

        List<FeedResult> results = [];
        for (int step = 0; step < centre.Count && centre.Stamp(step) <= now; step++)
        {
            // A value is the mean of the step before its stamp, and a map is of an instant.
            var time = centre.Stamp(step) - (centre.Step / 2);
            float[] values = [.. series.Select(pixel => pixel?[step] ?? float.NaN)];
            if (time <= _newest.GetValueOrDefault(site.Id) || Array.TrueForAll(values, float.IsNaN))
                continue;
            _newest[site.Id] = time;
            var grid = settings.Pixels.Around(site.Location);
            results.Add(Field.Ghi.WithoutStrays([values]) is [var possible]
                ? new FeedProduct(site, new SatelliteProduct(Name, time, now, SatelliteQuantity.Ghi, grid, possible))
                : ImpossibleGhi(site));
        }
        return results;
    }
}
