namespace SolarEdge.Forecasting.Model;

/// <summary>A stretch of time that includes its start and excludes its end.</summary>
public readonly record struct Interval(DateTimeOffset Start, DateTimeOffset End)
{
    public TimeSpan Length => End - Start;
}
