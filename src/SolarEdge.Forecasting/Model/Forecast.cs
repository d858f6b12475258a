namespace SolarEdge.Forecasting.Model;

/// <summary>A probabilistic forecast of consecutive steps. A variable that was not asked for, or has no plant, is null.</summary>
public sealed record Forecast(
    string Site,
    DateTimeOffset Issued,
    DateTimeOffset Start,
    TimeSpan Step,
    IReadOnlyList<double> Levels,
    ForecastSeries? Ghi,
    ForecastSeries? PowerKw,
    IReadOnlyList<InputStatus> Inputs)
{
    /// <summary>What the plant gave from local midnight until the issue; null unless nearly all of it was measured.</summary>
    public double? MeasuredTodayKwh { get; init; }

    /// <summary>Why it is degraded, as <see cref="HealthReason"/>s. Empty if it is good, and null if that was not kept.</summary>
    public IReadOnlyList<string>? HealthReasons { get; init; }

    /// <summary>The mean of <see cref="PowerKw"/> by inverter and array; null without a plant, or if it was not kept.</summary>
    public PowerSplit? Split { get; init; }
}

/// <summary>Mean AC power in kW, by id and then step. The inverters add up to the plant, and so do the arrays.</summary>
public sealed record PowerSplit(IReadOnlyDictionary<string, float[]> Inverters, IReadOnlyDictionary<string, float[]> Arrays);

/// <summary>How recent a sensor or a product source is.</summary>
/// <param name="Age">Time since its last usable value became known; null if there has been none.</param>
public sealed record InputStatus(string Source, TimeSpan? Age, InputState State);

public enum InputState
{
    Fresh,

    /// <summary>Overdue, but still of some use.</summary>
    Stale,

    /// <summary>Nothing from it is in the forecast.</summary>
    Missing,
}
