using SolarEdge.Forecasting.Scenarios;

namespace SolarEdge.Forecasting.Dispatch.Replays;

/// <summary>
/// Runs a battery through measured sun under several policies. Each gives a <see cref="SetPoint"/> before the step's sun
/// is known, and all then meet the same <see cref="Flows"/>. The battery begins at its reserve.
/// </summary>
public sealed class DispatchReplay
{
    private readonly DispatchSettings _site;
    private readonly DateTimeOffset _start;
    private readonly TimeSpan _step;
    private readonly float[] _sunKw;
    private readonly StepTerms[] _terms;
    private readonly double _endWorth;

    /// <param name="sunKw">The available power by step; NaN where it was not measured.</param>
    public DispatchReplay(DispatchSettings site, DateTimeOffset start, TimeSpan step, float[] sunKw)
    {
        (_site, _start, _step, _sunKw) = (site, start, step, sunKw);
        _terms = site.Terms(start, step, sunKw.Length);
        _endWorth = Strategy.EndWorth(site.Battery, _terms);
    }

    /// <summary>Told of each policy's name, step and set-point.</summary>
    internal Action<string, int, SetPoint>? Decided { get; init; }

    public ReplayReport Report(PolicyCost climatology, PolicyCost raw, PolicyCost plan) => new(
        new(_start, _start + _sunKw.Length * _step), _site.Currency, _sunKw.Count(float.IsNaN) * _step.TotalHours,
        [.. Rules().OrderBy(rule => rule.Cost)], climatology, raw, plan, Perfect());

    /// <summary>The optimiser on a forecast that is renewed every so many steps, and followed in between.</summary>
    /// <param name="forecastAt">Called with rising times. Its scenarios begin then, and last until the next call.</param>
    public PolicyCost Planned(string name, int everySteps, Func<DateTimeOffset, ScenarioSet> forecastAt)
    {
        Strategy? strategy = null;
        float surprise = 0;
        return Run(name, (step, storedKwh) =>
        {
            int lead = step % everySteps;
            if (lead == 0)
            {
                var scenarios = forecastAt(_start + step * _step);
                var terms = _site.Terms(scenarios.Start, _step, scenarios.StepCount);
                (strategy, surprise) = (new(_site, scenarios.Paths, 0, terms, Strategy.EndWorth(_site.Battery, terms)), 0);
            }
            else if (!float.IsNaN(_sunKw[step - 1]))
            {
                surprise = strategy!.Sun.Surprise(lead - 1, surprise, _sunKw[step - 1]);
            }
            return strategy!.SetPoint(lead, surprise, storedKwh);
        });
    }

    internal IEnumerable<PolicyCost> Rules() =>
        InverterRules.For(_site.Battery, _terms, (int)Math.Ceiling(TimeSpan.FromDays(1) / _step)).Select(rule =>
            Run(rule.Name, (step, storedKwh) => rule.At(step).SetPoint(_site, _terms[step], storedKwh, _terms[step].LoadKw)));

    /// <summary>One plan over the whole stretch, made with the measured sun. To it, an unmeasured step takes no time.</summary>
    internal PolicyCost Perfect()
    {
        StepTerms[] terms = [.. _terms.Select((known, step) => float.IsNaN(_sunKw[step]) ? known with { Hours = 0 } : known)];
        var strategy = new Strategy(_site, [[.. _sunKw.Select(kw => float.IsNaN(kw) ? 0 : kw)]], 0, terms, _endWorth);
        return Run("perfect", (step, storedKwh) => terms[step].Hours > 0 ? strategy.SetPoint(step, 0, storedKwh) : default);
    }

    private PolicyCost Run(string name, Func<int, double, SetPoint> decide)
    {
        double storedKwh = 0, cost = 0, importKwh = 0, exportKwh = 0, curtailedKwh = 0, dischargedKwh = 0, excessKwh = 0;
        double hours = _step.TotalHours;
        for (int step = 0; step < _sunKw.Length; step++)
        {
            var setPoint = decide(step, storedKwh);
            Decided?.Invoke(name, step, setPoint);
            if (float.IsNaN(_sunKw[step]))
                continue;
            var flows = Flows.Of(_site.Battery, _terms[step], setPoint, _sunKw[step]);
            storedKwh += _site.Battery.ChangeKwh(flows.BatteryKw, hours);
            cost += flows.Cost;
            importKwh += hours * flows.ImportKw;
            exportKwh += hours * flows.ExportKw;
            curtailedKwh += hours * flows.CurtailedKw;
            dischargedKwh += hours * Math.Max(flows.BatteryKw, 0);
            excessKwh += hours * Math.Max(flows.ImportKw - _site.Grid.ImportKw, 0);
        }
        return new(name, cost - storedKwh * _endWorth, importKwh, exportKwh, curtailedKwh, dischargedKwh, excessKwh);
    }
}
