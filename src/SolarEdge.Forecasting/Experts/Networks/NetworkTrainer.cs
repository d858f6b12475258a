using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Experts.Networks;

/// <summary>
/// Trains a network by Adam (Kingma and Ba 2015) with decoupled decay toward an anchor, and keeps a running average of
/// its weights, which forecasts better than the last ones do.
/// </summary>
internal sealed class NetworkTrainer(Network start, float[] anchor, SplitMix random) : IPersistent
{
    private const float Momentum = 0.9f;
    private const float SquareRetention = 0.998f;

    /// <summary>Each of these groups is hidden from a share of the rows, so that the network also serves without it.</summary>
    private const double DropoutShare = 0.1;

    private const int SlowNoise = 48;
    private const int AirNoise = 28;
    private const int ModelNoise = 18;

    private static readonly Range[] Groups =
    [
        (int)Predictor.UsualIndex..(int)Predictor.HasWeather,
        (int)Predictor.HasHumidity..(int)Predictor.Lead,
        (int)Predictor.HasSensor..(int)Predictor.HasMap,
        (int)Predictor.HasMap..PredictorRow.NamedCount,
    ];

    /// <summary>
    /// Slow predictors take one value a day, so together they name the day, and the network would learn its weather by
    /// heart. They are shown with uniform noise of up to this many codes.
    /// </summary>
    private static readonly (int Column, int Codes)[] Jittered =
    [
        .. Columns(Predictor.SeasonCos, Predictor.SeasonSin, SlowNoise),
        .. Columns(Predictor.UsualIndex, Predictor.ErrorSize, SlowNoise),
        .. Columns(Predictor.TempAir, Predictor.TempDew, SlowNoise),
        .. Columns(Predictor.DewDepression, Predictor.WindSpeed, AirNoise),
        .. Columns(Predictor.ModelBefore1, Predictor.ModelDarkest, ModelNoise),
        .. Columns(Predictor.Last8Hours, Predictor.LastDay, SlowNoise),
        .. Columns(Predictor.MapNorth, Predictor.MotionConfidence, AirNoise),
    ];

    private readonly Network _current = start.Copy();
    private readonly float[] _gradient = new float[start.Weights.Length];
    private readonly float[] _velocity = new float[start.Weights.Length];
    private readonly float[] _squares = new float[start.Weights.Length];
    private readonly byte[] _input = new byte[PredictorRow.Width];
    private float _unfilledSquares = 1;

    public Network Averaged { get; } = start.Copy();

    /// <summary>Adds one row of a store to the batch, drawn by its importance, and returns its loss.</summary>
    public float AddRow(RowStore store)
    {
        int row;
        do
        {
            row = random.Next(store.Count);
        }
        while (!store.Draws(row, random));
        store.Codes(row).CopyTo(_input);
        ulong bits = 0;
        for (int i = 0; i < Jittered.Length; i++)
        {
            bits = i % 8 == 0 ? random.NextBits() : bits >> 8;
            ref byte code = ref _input[Jittered[i].Column];
            int noiseOf256 = (2 * (sbyte)bits) + 1, noiseCodes = ((noiseOf256 * Jittered[i].Codes) + 128) >> 8;
            if (code != PredictorRow.Missing)
                code = (byte)Math.Clamp(code + noiseCodes, 1, 255);
        }
        foreach (Range group in Groups)
        {
            if (random.NextDouble() < DropoutShare)
                _input.AsSpan(group).Clear();
        }
        return _current.AddGradient(_input, store.Label(row).Outcome, _gradient);
    }

    /// <summary>Applies the batch.</summary>
    /// <param name="decay">The pull toward the anchor, per unit of rate.</param>
    /// <param name="averaging">The share of the average that the new weights replace.</param>
    public void Step(float rate, float decay, float averaging)
    {
        _unfilledSquares *= SquareRetention;
        float correctedRate = rate * MathF.Sqrt(1 - _unfilledSquares);
        Span<Vector128<float>> weights = Lanes(_current.Weights), average = Lanes(Averaged.Weights);
        Span<Vector128<float>> anchors = Lanes(anchor);
        Span<Vector128<float>> gradient = Lanes(_gradient), velocity = Lanes(_velocity), squares = Lanes(_squares);
        // The tiny terms keep unused weights' statistics out of the subnormal range, where arithmetic is slow.
        Vector128<float> tiny = Vector128.Create(1e-15f), floor = Vector128.Create(1e-11f);
        for (int i = 0; i < weights.Length; i++)
        {
            Vector128<float> g = gradient[i] + tiny;
            Vector128<float> v = velocity[i] += (1 - Momentum) * (g - velocity[i]);
            Vector128<float> s = squares[i] += (1 - SquareRetention) * ((g * g) + floor - squares[i]);
            Vector128<float> w =
                weights[i] -= (correctedRate * v / Vector128.Sqrt(s)) + (rate * decay * (weights[i] - anchors[i]));
            average[i] += averaging * (w - average[i]);
            gradient[i] = default;
        }
    }

    /// <summary>Cuts one input off, so that its weights are learned anew.</summary>
    public void ResetInput(int column)
    {
        foreach (float[] weights in new[] { _current.Weights, Averaged.Weights, _velocity })
            Array.Clear(weights, column * _current.FirstUnits, _current.FirstUnits);
    }

    public void Persist(StateStream state)
    {
        state.Values(_current.Weights).Values(Averaged.Weights).Values(_velocity).Values(_squares);
        state.Value(ref _unfilledSquares).Parts(random);
    }

    private static IEnumerable<(int, int)> Columns(Predictor first, Predictor last, int codes) =>
        Enumerable.Range((int)first, last - first + 1).Select(column => (column, codes));

    private static Span<Vector128<float>> Lanes(Span<float> values) => MemoryMarshal.Cast<float, Vector128<float>>(values);
}
