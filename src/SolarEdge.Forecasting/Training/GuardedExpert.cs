using SolarEdge.Forecasting.Blending;
using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Experts;
using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Training;

/// <summary>
/// An expert whose failures go no further. A failed forecast costs only that forecast, so that asking still changes no later
/// one. A failure to learn may leave it half changed, so it then abstains until it has learned for a day without one.
/// </summary>
internal sealed class GuardedExpert(IExpert expert, string name, string variable) : IPersistent
{
    private bool _isSuspended;
    private bool _failedToLearnToday;
    private bool _failedToday;

    public ExpertFault? Fault { get; private set; }

    public bool LearnsFrom(SampleKind kind) => kind != SampleKind.Requested && (expert.LearnsFrom ?? kind) == kind;

    /// <summary>Null if it fails.</summary>
    public float[]? PredictorsOf(StepInputs inputs)
    {
        try
        {
            return expert.PredictorsOf(inputs);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            Note("forecasting", error);
            return null;
        }
    }

    /// <summary>Its quantiles, rearranged if they cross; null if it abstains.</summary>
    public ExpertForecast? Predict(Sample sample, float[]? predictors)
    {
        if (_isSuspended || predictors is null)
            return null;
        Span<float> quantiles = stackalloc float[Levels.Count];
        float confidence;
        try
        {
            if (!expert.TryPredict(sample, predictors, quantiles))
                return null;
            confidence = expert.Confidence(predictors);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            Note("forecasting", error);
            return null;
        }
        bool isSound = confidence is >= 0 and <= 1;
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
        return new(quantiles.ToArray(), confidence);
    }

    public void Learn(Sample sample, float[] predictors, float outcome)
    {
        try
        {
            expert.Learn(sample, predictors, outcome);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            _failedToLearnToday = _isSuspended = true;
            Note("learning", error);
        }
    }

    public void Refit(long now, int[] freedColumns)
    {
        try
        {
            Array.ForEach(freedColumns, expert.ForgetColumn);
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

    public void Persist(StateStream state)
    {
        state.Parts(expert).Value(ref _isSuspended).Value(ref _failedToLearnToday).Value(ref _failedToday);
        if (state.Text(Fault?.Problem) is not "" and var problem)
            Fault ??= new(name, variable, problem, Error: null);
    }

    private void Note(string work, Exception? error)
    {
        _failedToday = true;
        Fault ??= new(
            name, variable, $"it {(error is null ? "gave no number" : $"threw {error.GetType().Name}")} while {work}", error);
    }
}
