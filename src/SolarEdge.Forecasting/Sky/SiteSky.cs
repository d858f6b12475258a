using SolarEdge.Forecasting.Model;
using SolarEdge.Physics;

namespace SolarEdge.Forecasting.Sky;

/// <summary>All that is known of a site before any data: its sun, its clear sky and its plant under that sky.</summary>
internal sealed class SiteSky
{
    /// <summary>Keeps the index finite at sunrise, where the clear-sky value falls to zero faster than the light does.</summary>
    private const double TwilightWm2 = 5;

    public SiteSky(Site site)
    {
        Sun = new(site.Location);
        ClearGhi = new(ClearGhiAt);
        GhiLimit = new(time => PossibleGhiWm2(Sun.At(time)));
        Plant = site.Plant is null ? null : new(site.Plant, Sun, ClearGhi);
    }

    public SunTable Sun { get; }

    /// <summary>W/m²; positive exactly while the sun is up.</summary>
    public SkyCurve ClearGhi { get; }

    /// <summary>W/m²; the BSRN's upper limit of the physically possible.</summary>
    public SkyCurve GhiLimit { get; }

    public PlantResponse? Plant { get; }

    private static double PossibleGhiWm2(in SunPosition sun) =>
        100 + (sun.CosZenith > 0 ? 1.5 * sun.ExtraterrestrialNormalWm2 * Math.Pow(sun.CosZenith, 1.2) : 0);

    private double ClearGhiAt(long time)
    {
        SunPosition sun = Sun.At(time);
        if (!SunTable.IsVisible(sun))
            return 0;
        double turbidity = LinkeTurbidity.Typical(Sun.Location, DateTimeOffset.FromUnixTimeSeconds(time));
        return ClearSky.Esra(sun, Sun.Location.AltitudeM, turbidity).GhiWm2 + TwilightWm2;
    }
}
