namespace SolarEdge.Forecasting.Plants;

/// <summary>Finds a small step in capacity: three sunny days that agree, and stand apart from those before.</summary>
internal sealed class CapacitySteps : IPersistent
{
    private const int NewDays = 3;
    private const int MinOldDays = 4;
    private const int MaxOldDays = 10;
    private const int MaxChanges = 12;

    /// <summary>Rain on dusty modules makes smaller steps, and without a pyranometer so does a spell of haze.</summary>
    private const double MinStepByPyranometer = 0.08, MinStepByClearSky = 0.2;

    /// <summary>Larger ones are the <see cref="CapacityTracker"/>'s.</summary>
    private const double MaxStep = 0.32;

    private readonly List<Day> _days = [];
    private readonly List<CapacityChange> _changes = [];

    public IReadOnlyList<CapacityChange> Changes => _changes;

    /// <returns>The step that this day confirms, with the part of it that the learned clear sky has yet to follow.</returns>
    public (CapacityChange Change, double Unfollowed)? Add(Day day)
    {
        // Ratios against different references, or from another season, cannot be compared.
        _days.RemoveAll(old => old.ByPyranometer != day.ByPyranometer || day.Time - old.Time > 45 * Sky.Period.Day);
        _days.Add(day);
        if (_days.Count > MaxOldDays + NewDays)
            _days.RemoveAt(0);
        if (_days.Count < MinOldDays + NewDays)
            return null;

        List<Day> before = _days[..^NewDays], after = _days[^NewDays..];
        double usual = Robust.Median(before.Select(old => old.Ratio));
        double scatter = Robust.Median(before.Select(old => Math.Abs(Math.Log(old.Ratio / usual))));
        double least = Math.Max(day.ByPyranometer ? MinStepByPyranometer : MinStepByClearSky, 4 * scatter);
        double[] steps = [.. after.Select(recent => Math.Log(recent.Ratio / usual))];
        double step = Robust.Median(steps);
        if (steps.Any(one => one * Math.Sign(step) < least || Math.Abs(one - step) > 0.35 * Math.Abs(step)))
            return null;

        // A pyranometer that was cleaned or replaced moves the ratio, but not the power.
        double powerStep = Math.Log(
            Robust.Median(after.Select(recent => recent.Brightness)) / Robust.Median(before.Select(old => old.Brightness)));
        _days.RemoveRange(0, before.Count);
        if (powerStep / step < 0.6 || Math.Abs(step) > MaxStep)
            return null;
        if (_changes.Count == MaxChanges)
            _changes.RemoveAt(0);
        _changes.Add(new(DateTimeOffset.FromUnixTimeSeconds(after[0].Time), Math.Exp(step)));
        double followed = Math.Log(day.Level / after[0].Level);
        return (_changes[^1], Math.Exp(step * Math.Clamp(1 - (followed / step), 0, 1)));
    }

    public void ForgetSince(long time) => _days.RemoveAll(day => day.Time > time - Period.Day);

    public void Persist(StateStream state) => state.List(_days).Items(
        _changes, _changes.Add, change => new(state.Pass(change?.Time ?? default), state.Pass(change?.Factor ?? 0)));

    /// <param name="Ratio">Power over that of the described plant in the same light.</param>
    /// <param name="Brightness">Power over that of the described plant under a clear sky.</param>
    /// <param name="Level">The learned clear sky over the modelled one, before it learned from this day.</param>
    internal readonly record struct Day(long Time, double Ratio, double Brightness, double Level, bool ByPyranometer);
}
