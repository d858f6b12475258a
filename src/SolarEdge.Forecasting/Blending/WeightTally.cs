using System.Runtime.InteropServices;
using SolarEdge.Forecasting.Learning;
using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Verification.Scoring;

namespace SolarEdge.Forecasting.Blending;

/// <summary>Sums the weights that one forecast's steps were blended with, in the groups of leads that scores have.</summary>
internal sealed class WeightTally
{
    private readonly Dictionary<int, float[]> _byLead = [];
    private IReadOnlyList<string> _names = [];

    public void Add(Panel panel, Answer answer, long leadSeconds)
    {
        if (!panel.IsBlend)
            return;
        _names = panel.Names;
        ref float[]? sums = ref CollectionsMarshal.GetValueRefOrAddDefault(_byLead, Scorecard.LeadGroup(leadSeconds), out _);
        panel.AddWeights(answer, sums ??= new float[_names.Count]);
    }

    public ExpertWeights? Report()
    {
        int[] leads = [.. _byLead.Keys.Order()];
        return leads.Length == 0 ? null : new(leads, [.. _names.Select((name, expert) => (name, SharesOf(expert)))]);

        float[] SharesOf(int expert) => Array.ConvertAll(leads, lead => _byLead[lead][expert] / _byLead[lead].Sum());
    }
}
