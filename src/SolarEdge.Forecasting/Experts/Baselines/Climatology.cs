using System.Numerics.Tensors;
using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Experts.Baselines;

/// <summary>
/// The site's distribution of the index by month, height of the sun, and morning or afternoon. It starts from a wide,
/// two-peaked distribution that suits no climate well and every climate tolerably, so it never abstains.
/// </summary>
internal sealed class Climatology(Target target) : IExpert
{
    private const int Months = 12;
    private const int Heights = 5;
    private const int Bins = IndexHistogram.Bins;

    /// <summary>The starting distribution counts as this many hours of measurements.</summary>
    private const float PriorHours = 4;

    private static readonly float[] Prior = StartingDistribution();

    private readonly float[] _hours = new float[2 * Heights * Months * Bins];
    private readonly List<(int Position, float Hours)> _today = [];
    private readonly float[]?[] _cachedQuantiles = new float[2 * Heights * Months][];

    public SampleKind? LearnsFrom => SampleKind.Minutes;

    /// <summary>What it says before any measurement, and the last resort when every expert fails.</summary>
    public static float[] StartingQuantiles()
    {
        var quantiles = new float[Levels.Count];
        IndexHistogram.Quantiles(Prior, quantiles);
        return quantiles;
    }

    public bool TryPredict(Sample sample, float[] predictors, Span<float> quantiles)
    {
        int cell = CellOf(sample);
        (_cachedQuantiles[cell] ??= QuantilesOf(cell)).CopyTo(quantiles);
        return true;
    }

    public void Learn(Sample sample, float[] predictors, float outcome) =>
        _today.Add(((CellOf(sample) * Bins) + IndexHistogram.BinOf(outcome), OutcomeWeight.Hours(sample.Step)));

    public void Refit(long now)
    {
        foreach ((int position, float hours) in _today)
            _hours[position] += hours;
        _today.Clear();
        Array.Clear(_cachedQuantiles);
    }

    public void Persist(StateStream state) => state.Values(_hours).List(_today);

    private static float[] StartingDistribution()
    {
        static float Bell(float index, float centre, float width) =>
            MathF.Exp(-0.5f * MathF.Pow((index - centre) / width, 2)) / width;
        var weights = new float[Bins];
        for (int bin = 0; bin < Bins; bin++)
        {
            float index = IndexHistogram.Centre(bin);
            weights[bin] = IndexHistogram.Width(bin) * ((0.55f * Bell(index, 0.45f, 0.3f)) + (0.45f * Bell(index, 0.97f, 0.09f)));
        }
        TensorPrimitives.Multiply(weights, PriorHours / weights.Sum(), weights);
        return weights;
    }

    private int CellOf(Sample sample)
    {
        var sun = target.Sky.Sun;
        long time = sample.Step.Centre;
        int height = Math.Min((int)(target.Sky.ClearGhi.Mean(sample.Step) switch
        {
            < 80 => 0,
            var clearWm2 => 1 + (clearWm2 / 250),
        }), Heights - 1);
        int afternoon = sun.TimeOfDay(time) < 0.5 ? 0 : 1;
        return (((afternoon * Heights) + height) * Months) + (int)(sun.SeasonRad(time) / Math.Tau * Months);
    }

    private float[] QuantilesOf(int cell)
    {
        Span<float> weights = stackalloc float[Bins];
        Prior.CopyTo(weights);
        (int group, int month) = Math.DivRem(cell, Months);
        for (int other = 0; other < Months; other++)
        {
            int apart = Math.Min((other - month + Months) % Months, (month - other + Months) % Months);
            float share = apart switch { 0 => 1, 1 => 0.6f, 2 => 0.15f, _ => 0.02f };
            var hours = _hours.AsSpan(((group * Months) + other) * Bins, Bins);
            for (int bin = 0; bin < Bins; bin++)
                weights[bin] += share * hours[bin];
        }
        var quantiles = new float[Levels.Count];
        IndexHistogram.Quantiles(weights, quantiles);
        return quantiles;
    }
}
