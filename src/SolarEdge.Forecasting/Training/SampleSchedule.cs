using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Training;

internal readonly record struct PlannedSample(Period Step, SampleKind Kind, InputDropout Dropout = InputDropout.None);

/// <summary>
/// Chooses when each step's training samples are made. Leads are drawn from the step's own time, so they are the same
/// in every run and do not depend on the forecasts that are asked for.
/// </summary>
internal sealed class SampleSchedule(long stepSeconds, long horizonSeconds)
{
    /// <summary>On average, one step is scored in this time.</summary>
    private const int ScoredEverySeconds = Period.Hour;

    private const int RepeatSeconds = 2 * Period.Hour;
    private const double ShareOfDays = 0.35;
    private const double ShareOfDropouts = 0.4;

    private readonly int _horizonSteps = (int)Math.Max(1, (horizonSeconds + stepSeconds - 1) / stepSeconds);

    /// <summary>Long steps are few, so each is sampled from several runs.</summary>
    private readonly int _weatherRepeats = (int)Math.Clamp(stepSeconds / RepeatSeconds, 1, 3);

    /// <summary>The samples of one step, each with the time at which it is due.</summary>
    public IEnumerable<(PlannedSample Sample, long Due)> For(Period step, bool hasWeatherSources)
    {
        var random = new SplitMix((ulong)step.Start);
        int hour = StepsIn(Period.Hour), sixHours = StepsIn(6 * Period.Hour);
        long Due(int from, int to) => step.Start - (stepSeconds * LogUniform(from, to, random.NextDouble()));
        long Evenly(int from, int to) => step.Start - (stepSeconds * (from + random.Next(to - from)));

        yield return (new(step, SampleKind.Minutes), Due(0, hour));
        if (sixHours > hour)
            yield return (new(step, SampleKind.Hours), Due(hour, sixHours));
        if (_horizonSteps > sixHours && random.NextDouble() < ShareOfDays)
            yield return (new(step, SampleKind.Days), Due(sixHours, _horizonSteps));
        for (int i = 0; i < _weatherRepeats; i++)
        {
            // With no products, the time and the rows go to the hours that the sensor can see ahead, if a step is that short.
            yield return hasWeatherSources || _horizonSteps == hour ? (new(step, SampleKind.Weather), Evenly(0, _horizonSteps))
                : sixHours > hour ? (new(step, SampleKind.Hours), Evenly(hour, sixHours))
                : (new(step, SampleKind.Days), Evenly(hour, _horizonSteps));
        }
        if (random.NextDouble() < ShareOfDropouts)
        {
            InputDropout dropout = random.NextDouble() switch
            {
                < 0.45 => InputDropout.NoProducts,
                < 0.7 => InputDropout.StaleProducts,
                _ => InputDropout.NoSensor,
            };
            yield return (new(step, SampleKind.Dropout, dropout), Due(0, _horizonSteps));
        }
    }

    /// <summary>
    /// Whether the blend is scored on a step. Every step teaches the experts, but asking them all is costly, and short
    /// steps next to one another tell the blend the same, except at the shortest lead.
    /// </summary>
    public static bool IsScored(Period step, long issued) =>
        issued == step.Start || new SplitMix(~(ulong)step.Start).Next(ScoredEverySeconds) < step.Seconds;

    /// <summary>A whole number in [from, to), each doubling of the lead being as likely as the next.</summary>
    private static int LogUniform(int from, int to, double uniform) =>
        Math.Min((int)((from + 1) * Math.Pow((to + 1.0) / (from + 1), uniform)) - 1, to - 1);

    private int StepsIn(long seconds) => (int)Math.Clamp(seconds / stepSeconds, 1, _horizonSteps);
}
