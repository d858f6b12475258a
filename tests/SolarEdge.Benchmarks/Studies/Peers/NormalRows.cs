namespace SolarEdge.Benchmarks.Studies.Peers;

/// <summary>
/// Simulated rows of a linear model with normal errors whose spread varies. Unlike weather, they meet the assumptions of
/// quantreg's preprocessing, and so show it at its best.
/// </summary>
internal static class NormalRows
{
    private const int Predictors = 21;

    public static IEnumerable<double[]> Of(int seed)
    {
        var random = new Random(seed);
        while (true)
        {
            double[] x = [.. Enumerable.Range(0, Predictors).Select(_ => random.NextDouble())];
            double normal = Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());
            yield return [0.8 + 0.5 * x[0] + (0.1 + 0.05 * x[1]) * normal, .. x];
        }
    }
}
