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
        BsrnBase = new(time => BsrnLimits.BaseWm2(Sun.At(time).ExtraterrestrialNormalWm2, Sun.At(time).CosZenith));
        Plant = site.Plant is null ? null : new(site.Plant.AtItsLargest(), Sun, ClearGhi);
    }

    public SunTable Sun { get; }

    /// <summary>W/m²; positive exactly while the sun is up.</summary>
    public SkyCurve ClearGhi { get; }

    /// <summary>See <see cref="BsrnLimits.BaseWm2"/>.</summary>
    public SkyCurve BsrnBase { get; }

    public PlantResponse? Plant { get; }

    /// <summary>The BSRN's upper limit of the physically possible.</summary>
    public double GhiLimitWm2(Period period) => BsrnLimits.OfGhi(BsrnBase.Mean(period)).PossibleWm2;

    private double ClearGhiAt(long time)
    {
        SunPosition sun = Sun.At(time);
        if (!SunTable.IsVisible(sun))
            return 0;
        double turbidity = LinkeTurbidity.Typical(Sun.Location, DateTimeOffset.FromUnixTimeSeconds(time));
        return ClearSky.Esra(sun, Sun.Location.AltitudeM, turbidity).GhiWm2 + TwilightWm2;
    }
}
