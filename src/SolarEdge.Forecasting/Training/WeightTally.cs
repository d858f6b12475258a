namespace SolarEdge.Forecasting.Training;

/// <summary>
/// Sums the weights that a forecast's steps were blended with, in the groups of leads that scores have. A group that falls in
/// the night keeps those of the last forecast that had daylight in it.
/// </summary>
internal sealed class WeightTally(IReadOnlyList<string> names) : IPersistent
{
    private readonly Dictionary<int, float[]> _byLead = [];
    private readonly HashSet<int> _renewed = [];

    public void BeginForecast() => _renewed.Clear();

    public void Add(ExpertPool pool, StepForecast step, long leadSeconds)
    {
        if (!pool.IsBlend || step.Pool.Abstained)
            return;
        int lead = LeadGroup.Of(leadSeconds);
        if (_renewed.Add(lead))
            _byLead[lead] = new float[names.Count];
        pool.AddWeights(step.Inputs.Sample, step.Pool, _byLead[lead]);
    }

    public ExpertWeights? Report()
    {
        int[] leads = [.. _byLead.Keys.Order()];
        return leads.Length == 0 ? null : new(leads, [.. names.Select((name, expert) => (name, SharesOf(expert)))]);

        float[] SharesOf(int expert) => Array.ConvertAll(leads, lead => _byLead[lead][expert] / _byLead[lead].Sum());
    }

    public void Persist(StateStream state) => state.Items(
        _byLead, lead => _byLead.Add(lead.Key, lead.Value), lead => new(state.Pass(lead.Key), state.Array(lead.Value)));
}
