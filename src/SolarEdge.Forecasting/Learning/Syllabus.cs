using SolarEdge.Forecasting.Sky;

namespace SolarEdge.Forecasting.Learning;

/// <summary>The kinds of practice forecast. Each daylight step is practised at most once in each.</summary>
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

    /// <summary>At any lead, but waiting until a product covers the step. Every step that a product covers has one.</summary>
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
}

internal readonly record struct Exercise(Period Step, Practice Practice, Drill Drill = Drill.None);

/// <summary>
/// Chooses when each step is practised. Leads are drawn from the step's own time, so they are the same in every run and
/// do not depend on the forecasts that are asked for.
/// </summary>
internal sealed class Syllabus(long stepSeconds, long horizonSeconds)
{
    private const double ShareOfDays = 0.35;
    private const double ShareOfOutages = 0.4;

    private readonly int _horizonSteps = (int)Math.Max(1, (horizonSeconds + stepSeconds - 1) / stepSeconds);

    /// <summary>The exercises on one step, each with the time at which it is due.</summary>
    public IEnumerable<(Exercise Exercise, long Due)> For(Period step)
    {
        var random = new SplitMix((ulong)step.Start);
        int hour = StepsIn(Period.Hour), sixHours = StepsIn(6 * Period.Hour);
        long Due(int from, int to) => step.Start - (stepSeconds * LogUniform(from, to, random.NextDouble()));

        yield return (new(step, Practice.Minutes), Due(0, hour));
        if (sixHours > hour)
            yield return (new(step, Practice.Hours), Due(hour, sixHours));
        if (_horizonSteps > sixHours && random.NextDouble() < ShareOfDays)
            yield return (new(step, Practice.Days), Due(sixHours, _horizonSteps));
        yield return (new(step, Practice.Weather), step.Start - (stepSeconds * random.Next(_horizonSteps)));
        if (random.NextDouble() < ShareOfOutages)
            yield return (new(step, Practice.Outage, random.NextDouble() < 0.6 ? Drill.NoProducts : Drill.NoSensor), Due(0, _horizonSteps));
    }

    /// <summary>A whole number in [from, to), each doubling of the lead being as likely as the next.</summary>
    private static int LogUniform(int from, int to, double uniform) =>
        Math.Min((int)((from + 1) * Math.Pow((to + 1.0) / (from + 1), uniform)) - 1, to - 1);

    private int StepsIn(long seconds) => (int)Math.Clamp(seconds / stepSeconds, 1, _horizonSteps);
}
