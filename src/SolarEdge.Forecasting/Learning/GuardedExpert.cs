using SolarEdge.Forecasting.Blending;
using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Experts;
using SolarEdge.Forecasting.Model;

namespace SolarEdge.Forecasting.Learning;

/// <summary>
/// An expert whose failures go no further. A failed answer costs only that answer, so that asking still changes no later
/// forecast. A failure to learn may leave it half changed, so it then abstains until it has learned for a day without one.
/// </summary>
internal sealed class GuardedExpert(IExpert expert, string name, string variable)
{
    private bool _isSuspended;
    private bool _failedToLearnToday;
    private bool _failedToday;

    public ExpertFault? Fault { get; private set; }

    /// <summary>Its quantiles, rearranged if they cross; null if it abstains.</summary>
    public Opinion? OpinionOn(Situation situation)
    {
        if (_isSuspended)
            return null;
        Span<float> quantiles = stackalloc float[Levels.Count];
        float presence;
        try
        {
            if (!expert.TryPredict(situation, quantiles))
                return null;
            presence = expert.Presence(situation);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            Note("forecasting", error);
            return null;
        }
        bool isSound = presence is >= 0 and <= 1;
        foreach (ref float quantile in quantiles)
        {
            isSound &= float.IsFinite(quantile);
            quantile = Math.Clamp(quantile, 0, IndexHistogram.MaxIndex);
        }
        if (!isSound)
        {
            Note("forecasting", error: null);
            return null;
        }
        Levels.Rearrange(quantiles);
        return new(quantiles.ToArray(), presence);
    }

    public void Learn(Situation situation, float outcome)
    {
        try
        {
            expert.Learn(situation, outcome);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            _failedToLearnToday = _isSuspended = true;
            Note("learning", error);
        }
    }

    public void Refit(long now)
    {
        try
        {
            expert.Refit(now);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            _failedToLearnToday = true;
            Note("refitting", error);
        }
        _isSuspended = _failedToLearnToday;
        if (!_failedToday)
            Fault = null;
        _failedToday = _failedToLearnToday = false;
    }

    private void Note(string work, Exception? error)
    {
        _failedToday = true;
        Fault ??= new(
            name, variable, $"it {(error is null ? "gave no number" : $"threw {error.GetType().Name}")} while {work}", error);
    }
}
