using System.Numerics.Tensors;
using SolarEdge.Forecasting.Distributions;

namespace SolarEdge.Forecasting.Fitting;

/// <summary>
/// Turns a point forecast of an index into quantiles, by adding the errors of past forecasts that were like it. Likeness is
/// nearness on a small grid of traits, so that memory and time do not grow with the archive. A node with few errors
/// borrows from the nodes that share its first trait. Weights are in hours of full sun.
/// </summary>
internal sealed class AnalogTable : IPersistent
{
    private const int Bins = IndexHistogram.Bins;
    private const float BorrowedSunHours = 8;
    private const float PriorSunHours = 2;

    /// <summary>One to two years of daylight.</summary>
    private const float MemorySunHours = 3000;

    /// <summary>Errors are binned as one plus the error, where an index's bins are finest.</summary>
    private const float Offset = 1;

    /// <summary>A logistic distribution with a standard deviation of 0.18, a common error of a day-ahead index.</summary>
    private static readonly float[] Prior =
    [
        .. Enumerable.Range(0, Bins).Select(bin =>
            IndexHistogram.Width(bin) / (0.4f * MathF.Pow(MathF.Cosh((IndexHistogram.Centre(bin) - Offset) / 0.2f), 2))),
    ];

    private readonly float[][] _axes;
    private readonly float[] _histograms;
    private readonly float[] _errorQuantiles;
    private readonly RefitSchedule _schedule = new(memoryRows: 4000);
    private float _newSunHours;

    /// <param name="axes">For each trait, two or more rising values at which it has nodes.</param>
    public AnalogTable(params float[][] axes)
    {
        _axes = axes;
        int nodes = axes.Aggregate(1, (product, axis) => product * axis.Length);
        _histograms = new float[nodes * Bins];
        _errorQuantiles = new float[nodes * Levels.Count];
        Tabulate();
    }

    /// <summary>Nodes for a forecast index, closest where the errors change fastest: just under a clear sky.</summary>
    public static float[] IndexAxis => [0.05f, 0.2f, 0.4f, 0.6f, 0.75f, 0.87f, 0.95f, 1.02f, 1.12f, 1.4f];

    public void Predict(ReadOnlySpan<float> traits, float forecast, Span<float> quantiles)
    {
        quantiles.Fill(forecast - Offset);
        foreach ((int node, float share) in NodesAround(traits, stackalloc (int, float)[1 << _axes.Length]))
            TensorPrimitives.MultiplyAdd(_errorQuantiles.AsSpan(node * Levels.Count, Levels.Count), share, quantiles, quantiles);
    }

    public void Learn(ReadOnlySpan<float> traits, float error, float sunHours)
    {
        int bin = IndexHistogram.BinOf(Offset + error);
        foreach ((int node, float share) in NodesAround(traits, stackalloc (int, float)[1 << _axes.Length]))
            _histograms[(node * Bins) + bin] += share * sunHours;
        _newSunHours += sunHours;
        _schedule.CountRow();
    }

    public void Refit()
    {
        if (!_schedule.TryBegin())
            return;
        TensorPrimitives.Multiply(_histograms, MathF.Exp(-_newSunHours / MemorySunHours), _histograms);
        _newSunHours = 0;
        Tabulate();
    }

    public void Persist(StateStream state) =>
        state.Values(_histograms).Values(_errorQuantiles).Value(ref _newSunHours).Parts(_schedule);

    private void Tabulate()
    {
        int nodes = _histograms.Length / Bins, group = nodes / _axes[0].Length;
        Span<float> pooled = stackalloc float[Bins], mixed = stackalloc float[Bins];
        for (int first = 0; first < nodes; first += group)
        {
            TensorPrimitives.Multiply(Prior, PriorSunHours, pooled);
            for (int node = first; node < first + group; node++)
                TensorPrimitives.Add(pooled, _histograms.AsSpan(node * Bins, Bins), pooled);
            float total = 0;
            foreach (float weight in pooled)
                total += weight;
            for (int node = first; node < first + group; node++)
            {
                TensorPrimitives.MultiplyAdd(pooled, BorrowedSunHours / total, _histograms.AsSpan(node * Bins, Bins), mixed);
                IndexHistogram.Quantiles(mixed, _errorQuantiles.AsSpan(node * Levels.Count, Levels.Count));
            }
        }
    }

    /// <summary>The corners of the grid's cell, with their shares in a multilinear interpolation.</summary>
    private Span<(int Node, float Share)> NodesAround(ReadOnlySpan<float> traits, Span<(int Node, float Share)> corners)
    {
        corners[0] = (0, 1);
        for (int trait = 0; trait < _axes.Length; trait++)
        {
            float[] axis = _axes[trait];
            (int below, float above) = Bracket.Among(axis, traits[trait]);
            for (int i = 0; i < 1 << trait; i++)
            {
                (int node, float share) = corners[i];
                corners[i] = ((node * axis.Length) + below, share * (1 - above));
                corners[i + (1 << trait)] = ((node * axis.Length) + below + 1, share * above);
            }
        }
        return corners;
    }
}
