namespace SolarEdge.Forecasting.Quality.Checks;

/// <summary>
/// The ranges of irradiance within the physically possible: the BSRN's (Long and Dutton 2002), and the lower limit of
/// Espinar et al. (2011) as given by Diallo (2018, table II.2).
/// </summary>
internal sealed class RangeCheck(Channel channel) : IPersistent
{
    private const double DailyRetention = 0.95;

    private long _secondsAboveRare;

    /// <summary>A fading count of days with an hour above the rare limit. A tilted or miscalibrated sensor has many.</summary>
    public double DaysAboveRare { get; private set; }

    public FailedChecks Check(double value, RowSky sky)
    {
        if (sky.DepthDeg > 2 && (value < -15 || value > (sky.DepthDeg > 5 ? 5 : 20)))
            return FailedChecks.NightOffset;
        if (channel.IsGhi)
            return IsTooDark(value, sky) ? FailedChecks.TooDark : CheckRareGhi(value, sky);
        (double possibleWm2, double rareWm2) = BsrnLimits.Of(channel.Variable, sky.BsrnWm2, sky.NormalWm2, sky.CosZenith);
        return value > possibleWm2 ? FailedChecks.PhysicalLimit : value > rareWm2 ? FailedChecks.RareLimit : FailedChecks.None;
    }

    public void EndDay(bool counts)
    {
        DaysAboveRare = (DaysAboveRare * DailyRetention) + (counts && _secondsAboveRare >= Period.Hour ? 1 : 0);
        _secondsAboveRare = 0;
    }

    public void Persist(StateStream state) => DaysAboveRare = state.Value(ref _secondsAboveRare).Pass(DaysAboveRare);

    /// <summary>A dropout is brief or total. A long row that is dim, but not black, is a thunderstorm.</summary>
    private static bool IsTooDark(double value, RowSky sky) =>
        value < DarkestWm2(sky.TopWm2) && (value <= 0 || sky.Period.Seconds <= 10 * Period.Minute);

    /// <summary>3 % of the top of the atmosphere, less a thermopile's zero offset; but never no light at all by day.</summary>
    private static double DarkestWm2(double topWm2) =>
        topWm2 > 100 ? Math.Max((0.03 * topWm2) - 15, 0.004 * topWm2) : topWm2 > 30 ? -5 : double.NegativeInfinity;

    private FailedChecks CheckRareGhi(double value, RowSky sky)
    {
        if (value <= BsrnLimits.OfGhi(sky.BsrnWm2).RareWm2)
            return FailedChecks.None;
        _secondsAboveRare += sky.Period.Seconds;
        return DaysAboveRare > 0.5 || IsEnhanced(value, sky.Period) ? FailedChecks.None : FailedChecks.RareLimit;
    }

    /// <summary>Cloud edges brighten a sun that is already shining, so the row before was nearly as bright.</summary>
    private bool IsEnhanced(double value, Period period) =>
        period.Seconds <= 15 * Period.Minute && channel.Unbroken > 1
        && channel[1] is { Passed: true } before && before.Value > 1.05 * before.Clear && before.Value > 0.75 * value;
}
