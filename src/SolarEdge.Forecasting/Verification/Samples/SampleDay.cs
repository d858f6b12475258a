namespace SolarEdge.Forecasting.Verification.Samples;

/// <summary>A solar day that stands for its kind.</summary>
/// <param name="Kind">clear, cloudy, overcast or worst.</param>
/// <param name="Among">The number of days that it was chosen from.</param>
/// <param name="Forecasts">In the order of the report's; one has no steps if it does not cover the day.</param>
public sealed record SampleDay(string Kind, int Among, IReadOnlyList<DayForecast> Forecasts);

/// <param name="Levels">Those of the steps' quantiles: up to four, around P10, P25, P75 and P90.</param>
/// <param name="Steps">Scored daylight steps, in order and without overlap.</param>
public sealed record DayForecast(IReadOnlyList<double> Levels, IReadOnlyList<SampleStep> Steps)
{
    public double Mae => Steps.Count == 0 ? double.NaN : Steps.Average(step => Math.Abs(step.Mean - step.Measured));
}

public sealed record SampleStep(
    DateTimeOffset Issued, Interval Step, double Measured, double Clear, double Mean, float[] Quantiles);
