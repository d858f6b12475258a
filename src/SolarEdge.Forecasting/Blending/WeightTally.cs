using SolarEdge.Forecasting.Learning;
using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Verification.Scoring;

namespace SolarEdge.Forecasting.Blending;

/// <summary>
/// Sums the weights that a forecast's steps were blended with, in the groups of leads that scores have. A group that falls in
/// the night keeps those of the last forecast that had daylight in it.
/// </summary>
internal sealed class WeightTally
{
    private readonly Dictionary<int, float[]> _byLead = [];
    private readonly HashSet<int> _renewed = [];
    private IReadOnlyList<string> _names = [];

    public void BeginForecast() => _renewed.Clear();

    public void Add(Panel panel, Answer answer, long leadSeconds)
    {
        if (!panel.IsBlend || answer.Abstained)
            return;
        _names = panel.Names;
        int lead = Scorecard.LeadGroup(leadSeconds);
        if (_renewed.Add(lead))
            _byLead[lead] = new float[_names.Count];
        panel.AddWeights(answer, _byLead[lead]);
    }

    public ExpertWeights? Report()
    {
        int[] leads = [.. _byLead.Keys.Order()];
        return leads.Length == 0 ? null : new(leads, [.. _names.Select((name, expert) => (name, SharesOf(expert)))]);

        float[] SharesOf(int expert) => Array.ConvertAll(leads, lead => _byLead[lead][expert] / _byLead[lead].Sum());
    }
}
