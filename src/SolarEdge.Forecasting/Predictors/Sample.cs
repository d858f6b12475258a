using SolarEdge.Forecasting.Inputs;

namespace SolarEdge.Forecasting.Predictors;

/// <summary>Why a step is forecast. All but the first are kinds of training sample.</summary>
internal enum SampleKind
{
    /// <summary>Someone asked for it. Nothing is learned from it.</summary>
    Requested,

    /// <summary>Within the hour before the step. Every step has one.</summary>
    Minutes,

    /// <summary>One to six hours before it.</summary>
    Hours,

    /// <summary>More than six hours before it.</summary>
    Days,

    /// <summary>At any lead, but waiting until a product covers the step. Every covered step has one, or a few if long.</summary>
    Weather,

    /// <summary>At any lead, with an <see cref="InputDropout"/>.</summary>
    Dropout,
}

/// <summary>
/// One daylight step, as seen from one issue time. It is a plain value that refers to no product or measurement, so it can
/// wait days for its outcome, and be saved meanwhile.
/// </summary>
/// <param name="Clear">The step's learned clear-sky value, by which an index is multiplied.</param>
/// <param name="ClearLevel">The learned clear-sky value over the modelled one, to which weather models' indices refer.</param>
/// <param name="ClearShare">The clear-sky value over the variable's value in full sun.</param>
/// <param name="DayPhase">-1 at sunrise, 0 at noon, 1 at sunset.</param>
/// <param name="LatestIndex">The latest measured index in daylight, if it is recent.</param>
/// <param name="Weather">Null when no source covers the step.</param>
/// <param name="Row">Empty unless an expert that reads rows is in the pool.</param>
internal readonly record struct Sample(
    SampleKind Kind, long Issued, Period Step, float Clear, float ClearLevel, float ClearShare, float DayPhase = 0,
    float? LatestIndex = null, WeatherSummary? Weather = null, PredictorRow Row = default)
{
    /// <summary>How much its squared error counts in a regression, in full sun squared times hours.</summary>
    public float SquaredSunHours => ClearShare * (ClearShare * Step.Seconds / Period.Hour);

    /// <summary>From the issue time to the centre of what remains of the step.</summary>
    public float LeadHours => Math.Max(Math.Max(Step.Start, Issued) + Step.End - (2 * Issued), 0) / (2f * Period.Hour);

    public Sample Persisted(StateStream state) => new(
        state.Pass(Kind), state.Pass(Issued), state.Pass(Step), state.Pass(Clear), state.Pass(ClearLevel), state.Pass(ClearShare),
        state.Pass(DayPhase), state.Pass(LatestIndex), state.Pass(Weather), new(state.Array(Row.Codes)));
}

/// <summary>The moments of a <see cref="WeatherOutlook"/>.</summary>
internal readonly record struct WeatherSummary(float Mean, float Control, float Variance);

/// <summary>A sample with the live inputs that it was made from. It is valid only until the engine is told more.</summary>
internal readonly record struct StepInputs(Sample Sample, IssueInputs Issue, WeatherOutlook? Weather)
{
    public Period Step => Sample.Step;
}
