namespace SolarEdge.Forecasting.Quality;

/// <summary>One value of a channel, while later ones may still change its flags.</summary>
internal struct Row
{
    /// <summary>Its position among all the measurements that were checked.</summary>
    public long Serial;
    public Period Period;
    public double Value;

    /// <summary>The clear-sky value of power, or else of GHI.</summary>
    public double Clear;
    public FailedChecks Failed;

    public readonly double Index => Value / Clear;

    public readonly bool Passed => Failed == FailedChecks.None;
}

/// <summary>A check that an earlier measurement has failed in hindsight.</summary>
internal readonly record struct Revision(
    long Serial, string Variable, Period Period, double Value, FailedChecks Before, FailedChecks Added);
