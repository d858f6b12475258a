using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Learning;
using SolarEdge.Forecasting.Predictors;
using SolarEdge.Forecasting.Sky;

namespace SolarEdge.Forecasting.Experts;

/// <summary>One daylight step, as seen from one issue time. It is kept until the step's outcome is known.</summary>
/// <param name="Clear">The step's learned clear-sky value, by which an index is multiplied.</param>
/// <param name="Weather">Null when no source covers the step.</param>
internal sealed record Situation(Moment Moment, Period Step, float Clear, WeatherOutlook? Weather, Practice Practice)
{
    /// <summary>The learned clear-sky value over the modelled one, to which weather models' indices refer.</summary>
    public float ClearLevel { get; init; } = 1;

    /// <summary>The clear-sky value over the variable's value in full sun.</summary>
    public float ClearShare { get; init; }

    /// <summary>How much its squared error counts in a regression, in full sun squared times hours.</summary>
    public float SquaredSunHours => ClearShare * (ClearShare * Step.Seconds / Period.Hour);

    /// <summary>-1 at sunrise, 0 at noon, 1 at sunset.</summary>
    public float DayPhase { get; init; }

    /// <summary>Set only when an expert that reads rows is on the panel.</summary>
    public PredictorRow Row { get; init; }

    /// <summary>From the issue time to the centre of what remains of the step.</summary>
    public float LeadHours =>
        Math.Max(Math.Max(Step.Start, Moment.Issued) + Step.End - (2 * Moment.Issued), 0) / (2f * Period.Hour);
}
