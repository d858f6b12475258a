namespace SolarEdge.Forecasting.Model;

/// <summary>The mean of one variable over an interval, as one sensor read it. It is known from the interval's end on.</summary>
public readonly record struct Measurement(string Sensor, string Variable, Interval Interval, double Value);

/// <summary>The checks that a measurement failed. The values are stored, so they never change.</summary>
[Flags]
public enum FailedChecks
{
    None = 0,

    /// <summary>Outside what is physically possible at that place and time.</summary>
    PhysicalLimit = 1,
}
