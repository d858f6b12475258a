namespace SolarEdge.Forecasting.Quality;

/// <summary>The sun over one row's period. The variables of a row share it.</summary>
internal sealed class RowSky(SiteSky sky)
{
    private readonly SkyCurve _topOfAtmosphere = new(time => sky.Sun.At(time).ExtraterrestrialHorizontalWm2);

    public Period Period { get; private set; }

    public double ClearWm2 { get; private set; }

    /// <summary>On a level surface above the atmosphere.</summary>
    public double TopWm2 { get; private set; }

    /// <summary>Facing the sun, above the atmosphere.</summary>
    public double NormalWm2 { get; private set; }

    /// <summary>S₀ cos(z)^1.2, of which the BSRN's limits are multiples.</summary>
    public double BsrnWm2 { get; private set; }

    /// <summary>The sun's least depth below the horizon; 0 if it is up.</summary>
    public double DepthDeg { get; private set; }

    public double CosZenith => TopWm2 / NormalWm2;

    public void MoveTo(Period period)
    {
        if (period == Period)
            return;
        Period = period;
        ClearWm2 = sky.ClearGhi.Mean(period);
        var first = sky.Sun.At(period.Start);
        NormalWm2 = first.ExtraterrestrialNormalWm2;
        (TopWm2, BsrnWm2, DepthDeg) = ClearWm2 > 0
            ? (_topOfAtmosphere.Mean(period), sky.BsrnBase.Mean(period), 0)
            : (0d, 0d, Math.Min(first.ZenithDeg, sky.Sun.At(period.End - 1).ZenithDeg) - 90);
    }
}
