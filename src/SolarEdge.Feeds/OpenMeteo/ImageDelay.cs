using SolarEdge.Physics;

namespace SolarEdge.Feeds.OpenMeteo;

/// <summary>How late Open-Meteo has a satellite's images, by the table of data sources in its manual.</summary>
/// <param name="Batch">How much later still an image may come, because they are fetched several at a time.</param>
internal sealed record ImageDelay(TimeSpan Usual, TimeSpan Batch)
{
    private static readonly ImageDelay Dwd = new(TimeSpan.FromMinutes(20), TimeSpan.FromMinutes(10));
    private static readonly ImageDelay Jaxa = new(TimeSpan.FromMinutes(30), TimeSpan.FromMinutes(10));
    private static readonly ImageDelay LsaSaf = new(TimeSpan.FromHours(2), TimeSpan.FromHours(1));

    /// <summary>The manual counts its delay in whole days, so a day's images may come together.</summary>
    private static readonly ImageDelay Sarah = new(TimeSpan.FromDays(2), TimeSpan.FromDays(1));

    public TimeSpan Longest => Usual + Batch;

    /// <summary>A model that is not known is taken to be as prompt as JAXA's.</summary>
    public static ImageDelay Of(string model, Location site) => model switch
    {
        // The service picks the satellite by longitude alone.
        "satellite_radiation_seamless" => site.LongitudeDeg switch
        {
            >= -20 and < 60 => Dwd,
            >= -60 and < 90 => LsaSaf,
            _ => Jaxa,
        },
        _ when model.StartsWith("dwd_sis", StringComparison.Ordinal) => Dwd,
        _ when model.StartsWith("eumetsat_lsa_saf", StringComparison.Ordinal) => LsaSaf,
        _ when model.StartsWith("eumetsat_sarah", StringComparison.Ordinal) => Sarah,
        _ => Jaxa,
    };
}
