using System.Numerics.Tensors;

namespace SolarEdge.Forecasting.Verification.Scoring;

/// <summary>The running sums behind the probabilistic scores of one group of rows.</summary>
internal sealed class QuantileTally(Ensemble ensemble, double nominal)
{
    private const int SpreadBins = 12;

    /// <summary>As a share of the nominal value. The last bin is open.</summary>
    private const double SpreadBinWidth = 0.025;

    private readonly QuantileTerms _sums = new(ensemble.Levels);
    private readonly (long Rows, double Variance, double Squared)[] _bySpread = new (long, double, double)[SpreadBins];
    private long _count;

    public void Add(QuantileTerms terms, double error)
    {
        _count++;
        TensorPrimitives.Add<double>(_sums.Values, terms.Values, _sums.Values);
        ref var bin = ref _bySpread[(int)Math.Min(Math.Sqrt(terms.Variance) / (SpreadBinWidth * nominal), SpreadBins - 1)];
        bin = (bin.Rows + 1, bin.Variance + terms.Variance, bin.Squared + (error * error));
    }

    public ProbabilisticScores Scores(Estimate crps, double relativeCrps, double mae, double brier, double uncertainty)
    {
        double[] levels = ensemble.Levels, ranks = [.. _sums.Ranks.ToArray().Select(sum => sum / _count)];
        LevelScores[] byLevel =
            [.. levels.Select((level, i) => new LevelScores(level, ranks.Take(i + 1).Sum(), _sums.Pinball[i] / _count))];
        double reliability = Reliability(), gaussian = _sums.GaussianCrps / _count;
        return new(
            crps,
            relativeCrps,
            byLevel.Average(level => level.Pinball),
            brier,
            new(reliability, uncertainty - (crps.Value - reliability), uncertainty),
            new(mae, mae - gaussian, gaussian - crps.Value),
            byLevel,
            ranks,
            [
                .. _sums.Pairs.Select((pair, i) =>
                    new IntervalScores(levels[pair.Low], levels[pair.High], _sums.Covered[i] / _count, _sums.Widths[i] / _count)),
            ],
            Math.Sqrt(_sums.Variance / _count),
            [
                .. _bySpread.Where(bin => bin.Rows > 0).Select(bin =>
                    new SpreadBin(bin.Rows, Math.Sqrt(bin.Variance / bin.Rows), Math.Sqrt(bin.Squared / bin.Rows))),
            ]);
    }

    /// <summary>Hersbach (2000): each gap's mean width, times the squared miss of how often the outcome is below it.</summary>
    private double Reliability()
    {
        // The two open gaps count only while they hold the observation, which leaves their distance times their frequency.
        double sum = ((_sums.Above[0] * _sums.UnderAll) + (_sums.Below[^1] * _sums.OverAll)) / _count;
        for (int gap = 1; gap < ensemble.Levels.Length; gap++)
        {
            double width = _sums.Below[gap] + _sums.Above[gap];
            if (width > 0)
                sum += width * Math.Pow((_sums.Above[gap] / width) - ensemble.Probabilities[gap], 2);
        }
        return sum / _count;
    }
}
