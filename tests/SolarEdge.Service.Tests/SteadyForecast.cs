using SolarEdge.Forecasting.Model;

namespace SolarEdge.Service.Tests;

/// <summary>Made-up forecasts, whose outcome at an output can be worked out by hand.</summary>
internal static class SteadyForecast
{
    public const int StepCount = 290;

    private static readonly TimeSpan Step = TimeSpan.FromMinutes(15);
    private static readonly double[] Levels = [.. Enumerable.Range(1, 19).Select(level => level / 20.0)];

    /// <param name="powerKw">By level and step. The mean is its value at the level 0.55. GHI is ten times as much.</param>
    public static Forecast Of(DateTimeOffset issued, Func<double, int, double> powerKw) => new(
        "field", issued, issued.AddTicks(-(issued.UtcTicks % Step.Ticks)), Step, Levels,
        Series((level, step) => 10 * powerKw(level, step)), Series(powerKw), []);

    private static ForecastSeries Series(Func<double, int, double> value)
    {
        float[] At(double level) => [.. Enumerable.Range(0, StepCount).Select(step => (float)value(level, step))];
        return new(At(0.55), [.. Levels.Select(At)]);
    }
}
