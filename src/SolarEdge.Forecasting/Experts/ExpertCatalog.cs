using SolarEdge.Forecasting.Experts.Aggregation;
using SolarEdge.Forecasting.Experts.Analogs;
using SolarEdge.Forecasting.Experts.Assimilation;
using SolarEdge.Forecasting.Experts.Baselines;
using SolarEdge.Forecasting.Experts.Calibration;
using SolarEdge.Forecasting.Experts.Downscaling;
using SolarEdge.Forecasting.Experts.Forests;
using SolarEdge.Forecasting.Experts.Motion;
using SolarEdge.Forecasting.Experts.Networks;
using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Experts;

/// <summary>What an expert is made from.</summary>
internal sealed record ExpertContext(VariableInputs Inputs, TrainingSet Rows, Prior? Prior)
{
    public Target Target => Inputs.Target;
}

/// <param name="PriorWeight">Its weight before any outcome, by lead in hours; null keeps it out of the blend.</param>
internal sealed record ExpertEntry(
    string Name, Func<ExpertContext, IExpert> Create, Func<float, float>? PriorWeight = null, bool ReadsRows = false);

/// <summary>Every method, by the name that users pick it by.</summary>
internal static class ExpertCatalog
{
    /// <summary>The expert that never abstains.</summary>
    public static ExpertEntry Fallback { get; } = new("climatology", context => new Climatology(context.Target), _ => 0.1f);

    public static IReadOnlyList<ExpertEntry> All { get; } =
    [
        Fallback,
        new("raw", _ => new RawEnsemble()),
        new("persistence", _ => new Persistence(), leadHours => 0.01f + (0.3f * MathF.Exp(-leadHours))),
        new("peen", context => new PersistenceEnsemble(context.Target)),
        new("anen-mean", _ => new AnalogEnsemble(weather => weather.Mean)),
        new("anen-control", _ => new AnalogEnsemble(weather => weather.Control)),
        new("lqr-control", _ => LinearQuantiles.OfControl()),
        new("lqr-mean", _ => LinearQuantiles.OfMean()),
        new("lqr-spread", _ => LinearQuantiles.OfMeanAndSpread()),
        new("ngr", _ => new NonhomogeneousRegression(new TruncatedGaussian())),
        new("gev", _ => new NonhomogeneousRegression(new ExtremeValue())),
        new("ridge", _ => new DiscountedRidge(), leadHours => 0.02f + (leadHours / (leadHours + 8))),
        new("neighbours", context => new NeighbourEnsemble(context.Target)),
        new("assimilation", context => new HybridAssimilation(context.Inputs)),
        new("downscale", context => new AnalogDownscaling(context.Target), _ => 0.3f),
        new("analog", context => new SatelliteAnalogs(context.Inputs), _ => 1),
        new("var", context => new SatelliteAutoregression(context.Inputs)),
        new("motion", context => new Advection(context.Target), leadHours => 0.02f + (1 / (1 + (leadHours * leadHours)))),
        new("forest", QuantileForest.OfWeather, leadHours => 0.05f + (3 * leadHours / (leadHours + 4)), ReadsRows: true),
        new("nowcast", QuantileForest.OfNowcasts, leadHours => 0.5f + (2 / (1 + (leadHours / 6))), ReadsRows: true),
        new("network", TunedNetwork.Of, _ => 6, ReadsRows: true),
    ];
}
