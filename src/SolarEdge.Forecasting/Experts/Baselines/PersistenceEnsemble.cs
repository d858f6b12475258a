using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Inputs;

namespace SolarEdge.Forecasting.Experts.Baselines;

/// <summary>The indices measured at the same time of day on the last 20 days (Ayet and Tandeo 2018, section 5.2).</summary>
internal sealed class PersistenceEnsemble(Target target) : IExpert
{
    private const int Members = 20;
    private const int MinMembers = 5;

    public bool TryPredict(Situation situation, Span<float> quantiles)
    {
        Span<float> members = stackalloc float[Members];
        int count = target.Measured.SameTimeOnPastDays(situation.Step, situation.Moment.Issued, members);
        if (!situation.Moment.UsesSensor || count < MinMembers)
            return false;
        members[..count].Sort();
        Levels.OfSorted(members[..count], quantiles);
        foreach (ref float quantile in quantiles)
            quantile /= situation.ClearLevel;
        return true;
    }
}
