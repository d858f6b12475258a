using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Experts.Baselines;

/// <summary>The indices measured at the same time of day on the last 20 days (Ayet and Tandeo 2018, section 5.2).</summary>
internal sealed class PersistenceEnsemble(Target target) : IExpert
{
    private const int Members = 20;
    private const int MinMembers = 5;

    public float[] PredictorsOf(StepInputs inputs)
    {
        Span<float> members = stackalloc float[inputs.Issue.UsesSensor ? Members : 0];
        int count = target.Measured.SameTimeOnPastDays(inputs.Step, inputs.Issue.Issued, members);
        return [.. members[..count].ToArray().Select(index => index / inputs.Sample.ClearLevel).Order()];
    }

    public bool TryPredict(Sample sample, float[] predictors, Span<float> quantiles)
    {
        if (predictors.Length < MinMembers)
            return false;
        Levels.OfSorted(predictors, quantiles);
        return true;
    }
}
