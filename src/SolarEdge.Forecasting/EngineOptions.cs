using SolarEdge.Forecasting.Experts;
using SolarEdge.Forecasting.Experts.Networks;
using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting;

/// <summary>
/// What an engine forecasts. It learns at this step and over this horizon, since quantiles cannot be regrouped.
/// </summary>
public sealed record EngineOptions
{
    public const string AutoMethod = "auto";

    public TimeSpan Step { get; init; } = TimeSpan.FromMinutes(15);

    /// <summary>The longest lead that the engine is trained for.</summary>
    public TimeSpan Horizon { get; init; } = TimeSpan.FromHours(72);

    /// <summary>Any instant at which a step begins.</summary>
    public DateTimeOffset Origin { get; init; } = DateTimeOffset.UnixEpoch;

    /// <summary>The number N of quantiles, which lie at the levels i/(N+1).</summary>
    public int QuantileCount { get; init; } = 19;

    /// <summary>The blend, or the name of one expert.</summary>
    public string Method { get; init; } = AutoMethod;

    /// <summary>The variables to forecast. Power is left out on a site without a plant.</summary>
    public IReadOnlyList<string> Targets { get; init; } = [Variables.Ghi, Variables.PowerKw];

    /// <summary>Sensors that the forecast's inputs list as missing until they report.</summary>
    public IReadOnlyList<string> ExpectedSensors { get; init; } = [];

    /// <summary>Null for the shipped one.</summary>
    public Prior? Prior { get; init; }

    /// <summary>Receives every training sample's row, while a prior is being fitted.</summary>
    internal RowStore? Collector { get; init; }

    /// <summary>Makes the experts in place of the catalogue, for tests of those that fail.</summary>
    internal Func<ExpertEntry, ExpertContext, IExpert>? CreateExpert { get; init; }

    /// <summary>Told of an exception in the training, which then goes on. Without it, the exception reaches the caller.</summary>
    internal Action<Exception>? OnTrainingFault { get; init; }

    internal void Attempt(Action training)
    {
        try
        {
            training();
        }
        catch (Exception error) when (error is not OutOfMemoryException && OnTrainingFault is not null)
        {
            OnTrainingFault(error);
        }
    }
}
