using System.Numerics;
using System.Runtime.Intrinsics;
using SolarEdge.Forecasting.Distributions;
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
    private const float AnchorScale = 0.15f;

    /// <summary>
    /// The outputs after the quantiles' weigh these into the median, since rectified units alone pass a value through
    /// only roughly. The order is part of a prior's file: add at the end, up to nine in all.
    /// </summary>
    private static readonly Predictor[] Anchors =
    [
        Predictor.Latest, Predictor.LastHour, Predictor.ModelIndex, Predictor.ModelMean7, Predictor.ErrorNow,
        Predictor.Advected, Predictor.AdvectedWide,
    ];

    private static readonly float[] Inputs = [.. Enumerable.Range(0, 256).Select(code => 0.6f * PredictorRow.Decode((byte)code))];

    /// <summary>Units in the input and in each layer. Every matrix has one more row, for the bias.</summary>
    private readonly int[] _sizes;
    private readonly int[] _offsets = new int[Layers + 1];
    private readonly Activation[][] _active = new Activation[Layers][];
    private readonly int[] _activeCounts = new int[Layers];
    private readonly float[][] _sums = new float[Layers][];
    private readonly float[][] _deltas = new float[Layers][];
    private readonly float[] _gaps = new float[Levels.Count];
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
            int count = layer == 0 ? ListPresent(codes, _active[0]) : ListPositive(_sums[layer - 1], _active[layer]);
            _active[layer][count] = new(_sizes[layer], 1);
            _activeCounts[layer] = count + 1;
            Kernels.Multiply(Active(layer), Matrix(Weights, layer), _sums[layer]);
        }

        // The squareplus function (Barron 2021) makes the gaps positive.
        float[] outputs = _sums[^1];
        for (int level = 0; level < Levels.Count; level++)
        {
            _roots[level] = MathF.Sqrt((outputs[level] * outputs[level]) + Softness);
            _gaps[level] = GapScale * (outputs[level] + _roots[level]);
        }
        float median = 0.7f + (MedianScale * outputs[Levels.Median]);
        for (int i = 0; i < Anchors.Length; i++)
            median += AnchorOf(codes, i) * outputs[Levels.Count + i];
        quantiles[Levels.Median] = median;
        for (int level = Levels.Median + 1; level < Levels.Count; level++)
            quantiles[level] = quantiles[level - 1] + _gaps[level];
        for (int level = Levels.Median - 1; level >= 0; level--)
            quantiles[level] = quantiles[level + 1] - _gaps[level];
    }

    /// <summary>Adds the gradient of one row's pinball loss, and returns that loss.</summary>
    public float AddGradient(ReadOnlySpan<byte> codes, float outcome, Span<float> gradient)
    {
        Span<float> quantiles = stackalloc float[Levels.Count], slopes = stackalloc float[Levels.Count];
        Predict(codes, quantiles);
        float loss = 0;
        for (int level = 0; level < Levels.Count; level++)
        {
            slopes[level] =
                Levels.Mass[level] * ((BitConverter.SingleToInt32Bits(outcome - quantiles[level]) >>> 31) - Levels.All[level]);
            loss += slopes[level] * (quantiles[level] - outcome);
        }

        // A gap moves every quantile beyond it.
        float[] deltas = _deltas[^1];
        float above = 0, below = 0;
        for (int level = Levels.Count - 1; level > Levels.Median; level--)
            deltas[level] = (above += slopes[level]) * _gaps[level] / _roots[level];
        for (int level = 0; level < Levels.Median; level++)
            deltas[level] = -(below += slopes[level]) * _gaps[level] / _roots[level];
        float all = above + below + slopes[Levels.Median];
        deltas[Levels.Median] = MedianScale * all;
        for (int i = 0; i < Anchors.Length; i++)
            deltas[Levels.Count + i] = AnchorOf(codes, i) * all;

        for (int layer = Layers - 1; layer >= 0; layer--)
        {
            Kernels.AddOuterProduct(Active(layer), _deltas[layer], Matrix(gradient, layer));
            if (layer == 0)
                break;
            int width = _sizes[layer + 1];
            Array.Clear(_deltas[layer - 1]);
            foreach (Activation input in Active(layer)[..^1])
                _deltas[layer - 1][input.Unit] =
                    Vectors.Dot(Weights.AsSpan(_offsets[layer] + (input.Unit * width), width), _deltas[layer]);
        }
        return loss;
    }

    private static int ListPresent(ReadOnlySpan<byte> codes, Span<Activation> active)
    {
        float[] inputs = Inputs;
        int count = 0;
        for (int first = 0; first < codes.Length; first += Vector128<byte>.Count)
        {
            // A code whose low seven bits are zero is missing, or is the middle of the scale.
            var low = Vector128.Create(codes[first..]) & Vector128.Create((byte)0x7F);
            for (uint mask = (~Vector128.IsZero(low)).ExtractMostSignificantBits(); mask != 0; mask &= mask - 1)
            {
                int unit = first + BitOperations.TrailingZeroCount(mask);
                active[count++] = new(unit, inputs[codes[unit]]);
            }
        }
        return count;
    }

    private static int ListPositive(ReadOnlySpan<float> sums, Span<Activation> active)
    {
        int count = 0;
        for (int unit = 0; unit < sums.Length; unit++)
        {
            // By the sign bit, since a branch here is a coin toss.
            active[count] = new(unit, sums[unit]);
            count += ~BitConverter.SingleToInt32Bits(sums[unit]) >>> 31;
        }
        return count;
    }

    private static float AnchorOf(ReadOnlySpan<byte> codes, int anchor) => AnchorScale * Inputs[codes[(int)Anchors[anchor]]];

    private ReadOnlySpan<Activation> Active(int layer) => _active[layer].AsSpan(0, _activeCounts[layer]);

    private Span<float> Matrix(Span<float> all, int layer) => all[_offsets[layer].._offsets[layer + 1]];
}
