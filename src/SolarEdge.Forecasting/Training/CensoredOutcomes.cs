using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Inputs;

namespace SolarEdge.Forecasting.Training;

/// <summary>
/// Outcomes for the steps in which power was held back, and so is only a lower bound. To leave them out would leave only the
/// dull ones. Each is drawn instead from a forecast, cut off below at its bound (stochastic EM, Celeux and Diebolt 1985). That
/// forecast is the one made when the plant was last free: it knows the bright morning that filled the battery, and nothing
/// later has decided which steps are missing, so the draws are not biased.
/// </summary>
internal sealed class CensoredOutcomes(ExpertPool pool, Target target, long stepSeconds) : IPersistent
{
    private const double GoldenRatio = 0.6180339887498949;

    /// <summary>
    /// The steps around were held back too, which a step's own bound does not say. That rules out the darkest skies.
    /// </summary>
    private const float LeastLevel = 0.1f;

    /// <summary>By the step's start.</summary>
    private readonly SortedList<long, float[]> _forecasts = [];

    private long _lastFree;
    private long _draws;

    /// <summary>Call it at each step's start.</summary>
    public void Watch(long now)
    {
        long lastFree = target.Measured.LatestDaylight?.Period.End ?? 0;
        if (target.HeldBackUntil <= now - stepSeconds || (lastFree == _lastFree && _forecasts.ContainsKey(now - stepSeconds)))
            return;
        _lastFree = lastFree;
        while (_forecasts.Count > 0 && _forecasts.Keys[0] < now - Period.Day)
            _forecasts.RemoveAt(0);
        var pass = new ForecastPass(pool, now - stepSeconds);
        long sunset = Math.Max(target.Sky.Sun.Daylight(now - stepSeconds).End, now);
        for (var step = Period.Before(now, stepSeconds); step.Start < sunset; step = step.Shifted(stepSeconds))
        {
            if (target.Modelled.Integral(step) > 0)
                _forecasts[step.Start] = pass.Next(step).Indices;
        }
    }

    /// <summary>
    /// A step's index against the modelled clear sky, of which any part may be a draw; NaN if too little is known.
    /// </summary>
    public float Outcome(Period step)
    {
        double heldClear = 0;
        if (target.LowerBounds?.IndexOver(step, out heldClear) is not (>= 0 and var bound))
            return target.Available.Outcome(step);
        float free = target.Available.IndexOver(step, out double freeClear);
        if (freeClear + heldClear < 0.8 * target.Modelled.Integral(step) || !_forecasts.TryGetValue(step.Start, out var forecast))
            return float.NaN;
        int above = Array.FindIndex(forecast, quantile => quantile > bound);
        float lowest = above < 0 ? 1 : above == 0 ? 0 : Bracket.Among(forecast, bound).In(Levels.All);
        lowest = Math.Max(lowest, LeastLevel);
        // This sequence spreads the draws more evenly than chance would.
        float level = lowest + ((1 - lowest) * (float)(++_draws * GoldenRatio % 1));
        float drawn = above < 0 ? bound : Math.Max(Levels.At(forecast, level), bound);
        return freeClear > 0 ? (float)(((freeClear * free) + (heldClear * drawn)) / (freeClear + heldClear)) : drawn;
    }

    public void Persist(StateStream state) => state.Value(ref _lastFree).Value(ref _draws).Items<KeyValuePair<long, float[]>>(
        _forecasts, step => _forecasts.Add(step.Key, step.Value), step => new(state.Pass(step.Key), state.Array(step.Value)));
}
