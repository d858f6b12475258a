using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;

namespace SolarEdge.Forecasting.Verification.Ranking;

/// <summary>
/// The constant weights with the least squared error, found with hindsight and without an intercept: the oracle of Thorey et
/// al. (2015). With many members it overfits, so its error is also given for the leading principal components alone.
/// </summary>
internal sealed record FixedWeights(double[] Weights, double Rmse, ModeScores[] Modes)
{
    /// <summary>A mode this much weaker than the first is rounding, as when two sources are the same.</summary>
    private const double NegligibleShare = 1e-11;

    public static FixedWeights Fit(IEnumerable<double[]> rows, double[] observed)
    {
        double[][] gram = [];
        double[] moments = [];
        foreach (var (row, outcome) in rows.Zip(observed))
        {
            if (moments.Length == 0)
                (gram, moments) = ([.. row.Select(_ => new double[row.Length])], new double[row.Length]);
            for (int i = 0; i < row.Length; i++)
                TensorPrimitives.MultiplyAdd<double>(row, row[i], gram[i], gram[i]);
            TensorPrimitives.MultiplyAdd<double>(row, outcome, moments, moments);
        }

        var components = DenseMatrix.OfRowArrays(gram).Evd(Symmetricity.Symmetric);
        double[] strengths = [.. components.EigenValues.Select(value => value.Real)], weights = new double[moments.Length];
        double residual = observed.Sum(value => value * value), explained = 0;
        List<ModeScores> modes = [];
        foreach (int mode in Enumerable.Range(0, strengths.Length).OrderByDescending(mode => strengths[mode]))
        {
            if (strengths[mode] <= NegligibleShare * strengths.Max())
                break;
            double[] direction = components.EigenVectors.Column(mode).ToArray();
            double projection = direction.Zip(moments, (a, b) => a * b).Sum();
            TensorPrimitives.MultiplyAdd<double>(direction, projection / strengths[mode], weights, weights);
            residual = Math.Max(residual - (projection * projection / strengths[mode]), 0);
            explained += strengths[mode];
            modes.Add(new(modes.Count + 1, explained / strengths.Sum(), Math.Sqrt(residual / observed.Length)));
        }
        return new(weights, Math.Sqrt(residual / observed.Length), [.. modes]);
    }
}
