using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Experts.Forests;
using SolarEdge.Forecasting.Fitting;
using SolarEdge.Forecasting.Numerics;
using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Benchmarks.Native;

/// <summary>The timed work, from plain numbers to the answer.</summary>
internal static class Fits
{
    private const int Percentiles = 99, Trees = 100, MinLeaf = 5;

    /// <returns>For each percentile, the intercept and the two slopes.</returns>
    /// <param name="predictors">Row after row: a one, and two predictors.</param>
    public static double[][] Regressions(double[] predictors, double[] outcomes)
    {
        const int Width = 3;
        double[] weights = [.. Enumerable.Repeat(1.0, outcomes.Length)];
        var regression = new QuantileRegression(predictors, outcomes, weights);
        var coefficients = new double[Percentiles][];
        for (int i = 0; i < Percentiles; i++)
            regression.Solve((i + 1.0) / (Percentiles + 1), coefficients[i] = new double[Width]);
        return coefficients;
    }

    /// <param name="learn">A row is an outcome and then its predictors.</param>
    /// <returns>For each test row, the quantiles at the engine's levels.</returns>
    public static double[][] Forest(double[][] learn, double[][] test, ulong seed)
    {
        int[] columns = [.. Enumerable.Range(0, learn[0].Length - 1)];
        (double Mean, double Deviation)[] scales = [.. columns.Select(column => ScaleOf(learn, column + 1))];
        var coded = PredictorRow.Empty();
        byte[] CodesOf(double[] row)
        {
            foreach (int column in columns)
                coded.Set(column, (row[column + 1] - scales[column].Mean) / scales[column].Deviation);
            return coded.Codes;
        }

        var store = new RowStore(learn.Length);
        foreach (double[] row in learn)
            store.Add(CodesOf(row), (float)row[0]);
        var grower = new TreeGrower(store, [.. columns], MinLeaf, new SplitMix(seed));
        Tree[] trees = [.. Enumerable.Range(0, Trees).Select(_ => grower.Grow(Enumerable.Range(0, learn.Length).ToArray()))];

        float[] histogram = new float[IndexHistogram.Bins], quantiles = new float[Levels.Count];
        return Array.ConvertAll(test, row =>
        {
            Array.Clear(histogram);
            Tree.Vote(trees, CodesOf(row), histogram);
            IndexHistogram.Quantiles(histogram, quantiles);
            return Array.ConvertAll(quantiles, quantile => (double)quantile);
        });
    }

    private static (double Mean, double Deviation) ScaleOf(double[][] rows, int column)
    {
        double sum = 0, squares = 0;
        foreach (double[] row in rows)
            (sum, squares) = (sum + row[column], squares + row[column] * row[column]);
        double mean = sum / rows.Length;
        return (mean, Math.Sqrt(squares / rows.Length - mean * mean));
    }
}
