namespace SolarEdge.Forecasting.Verification;

/// <summary>What was measured over a step.</summary>
/// <param name="Value">NaN if too little was.</param>
/// <param name="Clear">The clear-sky value; zero at night.</param>
/// <param name="Known">When the last of its measurements ended.</param>
/// <param name="IsInterpolated">Whether one of them is longer than the step.</param>
internal readonly record struct Observation(double Value, double Clear, long Known, bool IsInterpolated)
{
    /// <summary>At dawn and dusk the ratio to the clear sky can be anything.</summary>
    private const double MaxIndex = 2;

    public bool IsMeasured => !double.IsNaN(Value);

    public bool IsNight => Clear <= 0;

    public double Index => Math.Clamp(Value / Clear, 0, MaxIndex);

    public SkyClass Sky => SkyOf(Value);

    /// <summary>The class that a value would have at this step, by the clear-sky indices of Diallo (2018).</summary>
    public SkyClass SkyOf(double value) => IsNight ? SkyClass.Night
        : value > 0.65 * Clear ? SkyClass.Clear
        : value < 0.4 * Clear ? SkyClass.Overcast
        : SkyClass.Cloudy;
}

internal enum SkyClass
{
    Clear,
    Cloudy,
    Overcast,
    Night,
}

/// <summary>How much a day's clear-sky index changes from hour to hour.</summary>
internal enum Variability
{
    Steady,
    Changing,
    Erratic,
    Unknown,
}
