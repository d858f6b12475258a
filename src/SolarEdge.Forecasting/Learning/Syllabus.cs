using SolarEdge.Forecasting.Sky;

namespace SolarEdge.Forecasting.Learning;

/// <summary>The kinds of practice forecast.</summary>
internal enum Practice
{
    /// <summary>A forecast that someone asked for. Nothing is learned from it.</summary>
    None,

    /// <summary>Within the hour before the step. Every step has one.</summary>
    Minutes,

    /// <summary>One to six hours before it.</summary>
    Hours,

    /// <summary>More than six hours before it.</summary>
    Days,

    /// <summary>At any lead, but waiting until a product covers the step. Every covered step has one, or a few if long.</summary>
    Weather,

    /// <summary>At any lead, with an input withheld.</summary>
    Outage,
}

/// <summary>An input withheld in practice, so that its loss has been met before it happens.</summary>
internal enum Drill
{
    None,
    NoProducts,
    NoSensor,
    StaleProducts,
}

internal readonly record struct Exercise(Period Step, Practice Practice, Drill Drill = Drill.None);

/// <summary>
/// Chooses when each step is practised. Leads are drawn from the step's own time, so they are the same in every run and
/// do not depend on the forecasts that are asked for.
/// </summary>
internal sealed class Syllabus(long stepSeconds, long horizonSeconds)
{
    /// <summary>On average, one step is graded in this time.</summary>
    public const int GradedEverySeconds = Period.Hour;

    private const int RepeatSeconds = 2 * Period.Hour;
    private const double ShareOfDays = 0.35;
    private const double ShareOfOutages = 0.4;

    private readonly int _horizonSteps = (int)Math.Max(1, (horizonSeconds + stepSeconds - 1) / stepSeconds);

    /// <summary>Long steps are few, so each is practised from several runs.</summary>
    private readonly int _weatherRepeats = (int)Math.Clamp(stepSeconds / RepeatSeconds, 1, 3);

    /// <summary>The exercises on one step, each with the time at which it is due.</summary>
    public IEnumerable<(Exercise Exercise, long Due)> For(Period step, bool hasWeatherSources)
    {
        var random = new SplitMix((ulong)step.Start);
        int hour = StepsIn(Period.Hour), sixHours = StepsIn(6 * Period.Hour);
        long Due(int from, int to) => step.Start - (stepSeconds * LogUniform(from, to, random.NextDouble()));
        long Evenly(int from, int to) => step.Start - (stepSeconds * (from + random.Next(to - from)));

        yield return (new(step, Practice.Minutes), Due(0, hour));
        if (sixHours > hour)
            yield return (new(step, Practice.Hours), Due(hour, sixHours));
        if (_horizonSteps > sixHours && random.NextDouble() < ShareOfDays)
            yield return (new(step, Practice.Days), Due(sixHours, _horizonSteps));
        for (int i = 0; i < _weatherRepeats; i++)
        {
            // With no products, the time and the rows go to the hours that the sensor can see ahead, if a step is that short.
            yield return hasWeatherSources || _horizonSteps == hour ? (new(step, Practice.Weather), Evenly(0, _horizonSteps))
                : sixHours > hour ? (new(step, Practice.Hours), Evenly(hour, sixHours))
                : (new(step, Practice.Days), Evenly(hour, _horizonSteps));
        }
        if (random.NextDouble() < ShareOfOutages)
        {
            Drill drill = random.NextDouble() switch
            {
                < 0.45 => Drill.NoProducts,
                < 0.7 => Drill.StaleProducts,
                _ => Drill.NoSensor,
            };
            yield return (new(step, Practice.Outage, drill), Due(0, _horizonSteps));
        }
    }

    /// <summary>
    /// Whether the blend is judged on a step. Every step teaches the experts, but asking them all is costly, and short
    /// steps next to one another tell the blend the same, except at the shortest lead.
    /// </summary>
    public static bool IsGraded(Period step, long issued) =>
        issued == step.Start || new SplitMix(~(ulong)step.Start).Next(GradedEverySeconds) < step.Seconds;

    /// <summary>For how long the uplink has been down in a drill with stale products: 6 to 48 hours.</summary>
    public static long OutageSeconds(long issued) => (6 + new SplitMix((ulong)issued).Next(43)) * Period.Hour;

    /// <summary>A whole number in [from, to), each doubling of the lead being as likely as the next.</summary>
    private static int LogUniform(int from, int to, double uniform) =>
        Math.Min((int)((from + 1) * Math.Pow((to + 1.0) / (from + 1), uniform)) - 1, to - 1);

    private int StepsIn(long seconds) => (int)Math.Clamp(seconds / stepSeconds, 1, _horizonSteps);
}
