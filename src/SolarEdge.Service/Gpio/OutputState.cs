using SolarEdge.Forecasting.Scenarios;

namespace SolarEdge.Service.Gpio;

/// <summary>Whether one output is on. It starts as if just switched off, so that restarts cannot rattle a relay.</summary>
internal sealed class OutputState(OutputSettings settings, SiteFile site, TimeProvider clock)
{
    /// <summary>Well under the second between updates, so that an early one still turns the heartbeat over.</summary>
    private static readonly TimeSpan ShortestBeat = TimeSpan.FromMilliseconds(500);

    private long _switched = clock.GetTimestamp();
    private (IssuedForecast Forecast, int FirstStep, int LastStep, bool IsExpected)? _surplus;

    public bool IsOn { get; private set; }

    public void Update(IssuedForecast? forecast)
    {
        if (forecast is null || !forecast.IsHealthy(clock))
        {
            FallSafe();
            return;
        }
        bool isWanted = settings.Signal switch
        {
            SurplusSignal surplus => IsExpected(surplus, forecast),
            HeartbeatSignal => clock.GetElapsedTime(_switched) >= ShortestBeat ? !IsOn : IsOn,
            _ => true,
        };
        if (clock.GetElapsedTime(_switched) >= (IsOn ? settings.MinOn : settings.MinOff))
            Switch(isWanted);
    }

    /// <summary>Off at once, whatever the least time on.</summary>
    public void FallSafe() => Switch(false);

    private void Switch(bool on)
    {
        if (on != IsOn)
            (IsOn, _switched) = (on, clock.GetTimestamp());
    }

    private bool IsExpected(SurplusSignal signal, IssuedForecast forecast)
    {
        var now = clock.GetUtcNow();
        var (first, last) = (forecast.StepAt(now), forecast.StepAt((now + signal.LookAhead).AddTicks(-1)));
        // The answer depends only on which steps are in reach.
        if (_surplus is not { } known || !ReferenceEquals(known.Forecast, forecast)
            || (known.FirstStep, known.LastStep) != (first, last))
        {
            _surplus = known = (forecast, first, last, forecast.PowerScenarios is { } power && last < power.StepCount
                && FirmSurplusKw(power, first, last, signal.Confidence) >= signal.ThresholdKw);
        }
        return known.IsExpected;
    }

    /// <summary>A live load is left out: it holds the load that this output switches, which would switch itself off.</summary>
    private double FirmSurplusKw(ScenarioSet power, int first, int last, double confidence)
    {
        var start = power.Start + first * power.Step;
        float[] loadsKw = new float[last - first + 1];
        for (int i = 0; i < loadsKw.Length; i++)
            loadsKw[i] = (float)site.LoadKw.Mean(start + i * power.Step, power.Step, site.Site.TimeZone);
        var surplus = new ScenarioSet(
            start, power.Step, Array.ConvertAll(power.Paths, path => loadsKw.Select((kw, i) => path[first + i] - kw).ToArray()));
        return Commitments.FirmPower(surplus, surplus.Covered, confidence);
    }
}
