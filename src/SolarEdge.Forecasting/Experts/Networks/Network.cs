using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Learning;
using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Experts.Networks;

/// <summary>
/// A small feed-forward network from a row of predictors to quantiles: two layers of rectified units, then the median
/// and the positive gaps between neighbouring quantiles, which therefore never cross. It is not thread-safe.
/// </summary>
internal sealed class Network
{
    private const int Layers = 3;
    private const float MedianScale = 0.3f;
    private const float GapScale = 0.025f;
    private const float Softness = 0.5f;

    private static readonly float[] Inputs = [.. Enumerable.Range(0, 256).Select(code => 0.6f * PredictorRow.Decode((byte)code))];

    /// <summary>Units in the input and in each layer. Every matrix has one more row, for the bias.</summary>
    private readonly int[] _sizes;
    private readonly int[] _offsets = new int[Layers + 1];
    private readonly Activation[][] _active = new Activation[Layers][];
    private readonly int[] _activeCounts = new int[Layers];
    private readonly float[][] _sums = new float[Layers][];
    private readonly float[][] _deltas = new float[Layers][];
    private readonly float[] _roots = new float[Levels.Count];

    /// <param name="firstUnits">A multiple of <see cref="Kernels.Stride"/>, as is the second.</param>
    public Network(int firstUnits, int secondUnits)
    {
        _sizes = [PredictorRow.Width, firstUnits, secondUnits, Kernels.Stride];
        for (int layer = 0; layer < Layers; layer++)
        {
            _offsets[layer + 1] = _offsets[layer] + ((_sizes[layer] + 1) * _sizes[layer + 1]);
            _active[layer] = new Activation[_sizes[layer] + 1];
            _sums[layer] = new float[_sizes[layer + 1]];
            _deltas[layer] = new float[_sizes[layer + 1]];
        }
        Weights = new float[_offsets[Layers]];
    }

    public int FirstUnits => _sizes[1];

    public int SecondUnits => _sizes[2];

    /// <summary>The three matrices in turn. The first begins with one row of <see cref="FirstUnits"/> for each column.</summary>
    public float[] Weights { get; }

    /// <summary>Random weights for the named predictors, from which a prior is trained.</summary>
    public void Randomise(SplitMix random)
    {
        for (int layer = 0; layer < Layers; layer++)
        {
            int rows = layer == 0 ? PredictorRow.NamedCount : _sizes[layer];
            double range = (layer == Layers - 1 ? 0.3 : 0.7) * Math.Sqrt(6.0 / rows);
            foreach (ref float weight in Weights.AsSpan(_offsets[layer], rows * _sizes[layer + 1]))
                weight = (float)(range * ((2 * random.NextDouble()) - 1));
        }
    }

    public Network Copy()
    {
        var copy = new Network(FirstUnits, SecondUnits);
        Weights.CopyTo(copy.Weights, 0);
        return copy;
    }

    public void Predict(ReadOnlySpan<byte> codes, Span<float> quantiles)
    {
        for (int layer = 0; layer < Layers; layer++)
        {
            Activation[] active = _active[layer];
            int count = 0;
            for (int unit = 0; unit < _sizes[layer]; unit++)
            {
                float value = layer == 0 ? Inputs[codes[unit]] : _sums[layer - 1][unit];
                active[count] = new(unit, value);
                count += (layer == 0 ? value != 0 : value > 0) ? 1 : 0;
            }
            active[count] = new(_sizes[layer], 1);
            _activeCounts[layer] = count + 1;
            Kernels.Multiply(Active(layer), Matrix(Weights, layer), _sums[layer]);
        }

        // The squareplus function (Barron 2021) makes the gaps positive.
        float[] outputs = _sums[^1];
        for (int level = 0; level < Levels.Count; level++)
            _roots[level] = MathF.Sqrt((outputs[level] * outputs[level]) + Softness);
        quantiles[Levels.Median] = 0.7f + (MedianScale * outputs[Levels.Median]);
        for (int level = Levels.Median + 1; level < Levels.Count; level++)
            quantiles[level] = quantiles[level - 1] + Gap(level);
        for (int level = Levels.Median - 1; level >= 0; level--)
            quantiles[level] = quantiles[level + 1] - Gap(level);
    }

    /// <summary>Adds the gradient of one row's pinball loss, and returns that loss.</summary>
    public float AddGradient(ReadOnlySpan<byte> codes, float outcome, Span<float> gradient)
    {
        Span<float> quantiles = stackalloc float[Levels.Count], slopes = stackalloc float[Levels.Count];
        Predict(codes, quantiles);
        float loss = 0;
        for (int level = 0; level < Levels.Count; level++)
        {
            slopes[level] = Levels.Mass[level] * ((outcome < quantiles[level] ? 1 : 0) - Levels.All[level]);
            loss += slopes[level] * (quantiles[level] - outcome);
        }

        // A gap moves every quantile beyond it.
        float[] deltas = _deltas[^1];
        float above = 0, below = 0;
        for (int level = Levels.Count - 1; level > Levels.Median; level--)
            deltas[level] = (above += slopes[level]) * Gap(level) / _roots[level];
        for (int level = 0; level < Levels.Median; level++)
            deltas[level] = -(below += slopes[level]) * Gap(level) / _roots[level];
        deltas[Levels.Median] = MedianScale * (above + below + slopes[Levels.Median]);

        for (int layer = Layers - 1; layer >= 0; layer--)
        {
            Kernels.AddOuterProduct(Active(layer), _deltas[layer], Matrix(gradient, layer));
            if (layer == 0)
                break;
            int width = _sizes[layer + 1];
            Array.Clear(_deltas[layer - 1]);
            foreach (Activation input in Active(layer)[..^1])
                _deltas[layer - 1][input.Unit] = Kernels.Dot(Weights.AsSpan(_offsets[layer] + (input.Unit * width), width), _deltas[layer]);
        }
        return loss;
    }

    private float Gap(int level) => GapScale * (_sums[^1][level] + _roots[level]);

    private ReadOnlySpan<Activation> Active(int layer) => _active[layer].AsSpan(0, _activeCounts[layer]);

    private Span<float> Matrix(Span<float> all, int layer) => all[_offsets[layer].._offsets[layer + 1]];
}
