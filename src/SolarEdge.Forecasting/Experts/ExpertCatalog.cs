using SolarEdge.Forecasting.Experts.Baselines;
using SolarEdge.Forecasting.Experts.Calibration;
using SolarEdge.Forecasting.Inputs;

namespace SolarEdge.Forecasting.Experts;

/// <summary>What an expert may read besides the situation. It sees only what the engine has been told so far.</summary>
internal sealed record ExpertContext(Target Target, WeatherArchive Weather, EngineOptions Options);

/// <param name="PriorWeight">Its say in the blend before any outcome, by lead in hours; null keeps it out of the blend.</param>
internal sealed record ExpertEntry(string Name, Func<ExpertContext, IExpert> Create, Func<float, float>? PriorWeight = null);

/// <summary>Every method, by the name that users pick it by.</summary>
internal static class ExpertCatalog
{
    /// <summary>The expert that never abstains.</summary>
    public static ExpertEntry Fallback { get; } = new("climatology", context => new Climatology(context.Target), _ => 1);

    public static IReadOnlyList<ExpertEntry> All { get; } =
    [
        Fallback,
        new("raw", _ => new RawEnsemble(), _ => 2),
        new("persistence", _ => new Persistence(), leadHours => 0.01f + (8 * MathF.Exp(-leadHours))),
        new("peen", context => new PersistenceEnsemble(context.Target), _ => 0.5f),
        new("anen-mean", _ => new AnalogEnsemble(weather => weather.Mean), _ => 8),
    ];
}
