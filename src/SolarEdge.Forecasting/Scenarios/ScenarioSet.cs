namespace SolarEdge.Forecasting.Scenarios;

/// <summary>Equally likely courses of one variable. Unlike quantiles, they can be summed and compared over time.</summary>
public sealed class ScenarioSet
{
    public const int DefaultCount = 200;

    /// <param name="paths">By scenario, then step.</param>
    public ScenarioSet(DateTimeOffset start, TimeSpan step, float[][] paths)
    {
        ArgumentOutOfRangeException.ThrowIfZero(paths.Length);
        (Start, Step, Paths) = (start, step, paths);
    }

    public DateTimeOffset Start { get; }

    public TimeSpan Step { get; }

    /// <summary>Means over each step, by scenario, then step.</summary>
    public float[][] Paths { get; }

    public int Count => Paths.Length;

    public int StepCount => Paths[0].Length;

    public Interval Covered => new(Start, Start + (StepCount * Step));

    /// <summary>
    /// Scenarios that have the series' distribution at each step, and its correlation between steps. The same forecast
    /// gives the same scenarios.
    /// </summary>
    public static ScenarioSet Draw(Forecast forecast, ForecastSeries series, int count = DefaultCount)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(count, 1);
        return new(forecast.Start, forecast.Step, GaussianCopula.Draw(forecast, series, count));
    }

    /// <summary>Where a time lies, in steps from the start, held within the covered time.</summary>
    internal double PositionOf(DateTimeOffset time) => Math.Clamp((time - Start) / Step, 0, StepCount);

    /// <summary>The steps that a window touches: from the first up to, but without, the last.</summary>
    internal (int First, int End) StepsIn(Interval window)
    {
        double from = PositionOf(window.Start), to = PositionOf(window.End);
        return ((int)from, to > from ? (int)Math.Ceiling(to) : (int)from);
    }
}
