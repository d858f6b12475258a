using MathNet.Numerics;

namespace SolarEdge.Forecasting.Verification.Scoring;

/// <summary>What one row adds to the scores of its quantiles, or the sum of that over rows, as one array.</summary>
internal sealed class QuantileTerms
{
    private readonly double[] _levels;
    private readonly int _bins;

    public QuantileTerms(double[] levels)
    {
        (_levels, _bins) = (levels, levels.Length + 1);
        Pairs =
        [
            .. levels
                .Select((level, low) => (Low: low, High: Array.FindIndex(levels, other => Math.Abs(level + other - 1) < 1e-5)))
                .Where(pair => pair.High > pair.Low),
        ];
        Values = new double[(4 * _bins) + (2 * Pairs.Length) + 4];
    }

    public double[] Values { get; }

    /// <summary>The positions of the levels that bound a central interval.</summary>
    public (int Low, int High)[] Pairs { get; }

    /// <summary>Hersbach's α: how much of each gap between quantiles lies below the observation.</summary>
    public Span<double> Below => Values.AsSpan(0, _bins);

    /// <summary>Hersbach's β: how much lies above it.</summary>
    public Span<double> Above => Values.AsSpan(_bins, _bins);

    /// <summary>1 for the gap that holds the observation, shared among those that tie for it.</summary>
    public Span<double> Ranks => Values.AsSpan(2 * _bins, _bins);

    public Span<double> Pinball => Values.AsSpan(3 * _bins, _levels.Length);

    public Span<double> Covered => Values.AsSpan(4 * _bins, Pairs.Length);

    public Span<double> Widths => Values.AsSpan((4 * _bins) + Pairs.Length, Pairs.Length);

    public ref double UnderAll => ref Values[^4];

    public ref double OverAll => ref Values[^3];

    public ref double Variance => ref Values[^2];

    /// <summary>The CRPS of a Gaussian with the forecast's mean and variance.</summary>
    public ref double GaussianCrps => ref Values[^1];

    /// <summary>The closed form of Gneiting et al. (2005).</summary>
    public static double CrpsOfGaussian(double error, double sigma)
    {
        if (sigma <= 0)
            return Math.Abs(error);
        double z = error / sigma / Math.Sqrt(2);
        return (error * SpecialFunctions.Erf(z)) + (sigma * ((Math.Sqrt(2) * Math.Exp(-z * z)) - 1) / Math.Sqrt(Math.PI));
    }

    public void Set(ReadOnlySpan<double> quantiles, double observed, double mean, double variance)
    {
        if (quantiles.IsEmpty)
            return;
        Array.Clear(Values);
        Span<double> below = Below, above = Above, pinball = Pinball;
        int under = 0, ties = 0;
        for (int i = 0; i < quantiles.Length; i++)
        {
            double miss = observed - quantiles[i];
            pinball[i] = miss * (miss < 0 ? _levels[i] - 1 : _levels[i]);
            under += miss > 0 ? 1 : 0;
            ties += miss == 0 ? 1 : 0;
            if (i == 0)
                continue;
            double split = Math.Clamp(observed, quantiles[i - 1], quantiles[i]);
            (below[i], above[i]) = (split - quantiles[i - 1], quantiles[i] - split);
        }
        (above[0], below[^1]) = (Math.Max(quantiles[0] - observed, 0), Math.Max(observed - quantiles[^1], 0));
        (UnderAll, OverAll) = (above[0] > 0 ? 1 : 0, below[^1] > 0 ? 1 : 0);
        ShareRank(under, under + ties);
        for (int pair = 0; pair < Pairs.Length; pair++)
        {
            double low = quantiles[Pairs[pair].Low], high = quantiles[Pairs[pair].High];
            (Covered[pair], Widths[pair]) = (observed >= low && observed <= high ? 1 : 0, high - low);
        }
        (Variance, GaussianCrps) = (variance, CrpsOfGaussian(mean - observed, Math.Sqrt(variance)));
    }

    /// <summary>By the gaps' probabilities, so that a right forecast of zero or of clipping looks calibrated.</summary>
    private void ShareRank(int first, int last)
    {
        double Edge(int gap) => gap == 0 ? 0 : gap == _bins ? 1 : _levels[gap - 1];
        for (int gap = first; gap <= last; gap++)
            Ranks[gap] = (Edge(gap + 1) - Edge(gap)) / (Edge(last + 1) - Edge(first));
    }
}
