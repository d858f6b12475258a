using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Predictors;
using SolarEdge.Forecasting.Satellite;

namespace SolarEdge.Forecasting.Experts.Motion;

/// <summary>
/// Carries the latest map along its cloud motion to the site. Each quantile is linear in the mean and the spread of the
/// sky that arrives. The coefficients start as a bell that widens with the lead, and descend the pinball loss of the
/// expert's own errors.
/// </summary>
internal sealed class Advection(Target target) : IExpert
{
    private const int Terms = 4;
    private const float MaxHours = 7;
    private const float UsualIndex = 0.7f;

    // The step of the descent falls from the first rate to the last, as the root of the outcomes seen.
    private const float FirstRate = 0.05f;
    private const float LastRate = 0.006f;

    private readonly float[][] _coefficients = [.. NodeHours.ToArray().Select(FirstGuess)];
    private readonly float[] _outcomes = new float[NodeHours.Length];

    /// <summary>The times since the map at which coefficients are kept. Those between are interpolated.</summary>
    private static ReadOnlySpan<float> NodeHours => [0, 0.5f, 1, 2, 4, MaxHours];

    /// <summary>The hours since the map, then the terms, each of a size near one.</summary>
    public float[] PredictorsOf(StepInputs inputs)
    {
        if (inputs.Issue.Scene is not { } scene || scene.HoursTo(inputs.Step) is not (<= MaxHours and var hours))
            return [];
        MapSample sky = scene.Advected(inputs.Step, widening: 1.5f);
        Span<float> indices = [sky.Mean, 1];
        target.FromGhiIndices(inputs.Step, indices, run: null);

        // With the sun behind the modules, a clear sky's own power says nothing of the scale.
        float index = indices[1] > 0.5f ? indices[0] / indices[1] : sky.Mean;
        return [hours, 1, 2 * (index - UsualIndex), 5 * sky.Spread, 3 * Math.Max(Math.Min(index, 1 - index), 0)];
    }

    public bool TryPredict(Sample sample, float[] predictors, Span<float> quantiles)
    {
        if (predictors is not [var hours, .. var terms])
            return false;
        (int node, float share) = Bracket.Among(NodeHours, hours);
        for (int level = 0; level < Levels.Count; level++)
            quantiles[level] = Quantile(node, share, level, terms);
        return true;
    }

    public float Confidence(float[] predictors) => Math.Clamp(2 * (1 - (predictors[0] / MaxHours)), 0, 1);

    public void Learn(Sample sample, float[] predictors, float outcome)
    {
        if (predictors is not [var hours, .. var terms])
            return;
        (int node, float share) = Bracket.Among(NodeHours, hours);
        float importance = Math.Min(0.2f + sample.ClearShare, 1);
        float nearRate = importance * RateAt(node, 1 - share), farRate = importance * RateAt(node + 1, share);
        for (int level = 0; level < Levels.Count; level++)
        {
            float push = Levels.All[level] - (outcome < Quantile(node, share, level, terms) ? 1 : 0);
            for (int term = 0; term < Terms; term++)
            {
                _coefficients[node][(level * Terms) + term] += nearRate * push * terms[term];
                _coefficients[node + 1][(level * Terms) + term] += farRate * push * terms[term];
            }
        }
    }

    public void Persist(StateStream state) => state.Arrays(_coefficients).Values(_outcomes);

    private static float[] FirstGuess(float hours)
    {
        var coefficients = new float[Levels.Count * Terms];
        float skill = MathF.Exp(-hours / 10), width = 0.04f + (0.08f * MathF.Sqrt(hours));
        for (int level = 0; level < Levels.Count; level++)
        {
            float deviate = 0.55f * MathF.Log(Levels.All[level] / (1 - Levels.All[level]));
            ReadOnlySpan<float> guess = [UsualIndex + (width * deviate), skill / 2, 0.1f * deviate, 0];
            guess.CopyTo(coefficients.AsSpan(level * Terms));
        }
        return coefficients;
    }

    private float RateAt(int node, float share) =>
        share * Math.Max(FirstRate / MathF.Sqrt(1 + ((_outcomes[node] += share) / 50)), LastRate);

    private float Quantile(int node, float share, int level, ReadOnlySpan<float> terms)
    {
        float quantile = 0;
        for (int term = 0, at = level * Terms; term < Terms; term++, at++)
            quantile += terms[term] * float.Lerp(_coefficients[node][at], _coefficients[node + 1][at], share);
        return quantile;
    }
}
