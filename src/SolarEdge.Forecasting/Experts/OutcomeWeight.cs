using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Experts;

/// <summary>
/// How much one outcome counts in a histogram, against the distribution that it starts from: the length of its step. A long
/// step is nearly its day's only outcome, and at its length the first would close the bands around itself.
/// </summary>
internal static class OutcomeWeight
{
    private const long LongSeconds = 6 * Period.Hour;

    /// <summary>A long step counts as one hour.</summary>
    public static float Hours(Period step) => step.Seconds > LongSeconds ? 1 : (float)step.Seconds / Period.Hour;

    /// <summary>In hours of full sun. A long step is sampled from three runs, which share its hour.</summary>
    public static float SunHours(Sample sample) =>
        sample.Step.Seconds > LongSeconds
            ? sample.ClearShare / 3
            : sample.ClearShare * sample.Step.Seconds / Period.Hour;
}
