using SolarEdge.Forecasting.Fitting;

namespace SolarEdge.Forecasting.Satellite.Analogs;

/// <summary>A normal distribution of a clear-sky index.</summary>
internal readonly record struct Gaussian(float Mean, float Deviation);

/// <summary>The local linear operator from analogs to successors (Ayet and Tandeo 2018, equations 8 and 9).</summary>
internal static class LocalRegression
{
    public const int LeastPairs = 4;

    /// <summary>Against weights of about 1, it keeps the slopes tame where the analogs are few or all alike.</summary>
    private const double Penalty = 0.2;

    /// <summary>Null when too few analogs have a successor.</summary>
    /// <param name="offsets">For each analog, its predictors less the observation's.</param>
    /// <param name="successors">NaN leaves an analog out.</param>
    public static Gaussian? Fit(ReadOnlySpan<float> offsets, ReadOnlySpan<float> successors, ReadOnlySpan<float> weights)
    {
        if (successors.Length < LeastPairs)
            return null;
        int width = offsets.Length / successors.Length, pairs = 0;
        Span<float> centre = stackalloc float[width], row = stackalloc float[width];
        float total = 0, squares = 0, mean = 0;
        for (int n = 0; n < successors.Length; n++)
        {
            if (float.IsNaN(successors[n]))
                continue;
            pairs++;
            total += weights[n];
            squares += weights[n] * weights[n];
            mean += weights[n] * successors[n];
            Vectors.AddScaled(centre, offsets[(n * width)..], weights[n]);
        }
        if (pairs < LeastPairs)
            return null;
        mean /= total;

        var sums = new LeastSquares();
        for (int n = 0; n < successors.Length; n++)
        {
            if (float.IsNaN(successors[n]))
                continue;
            offsets.Slice(n * width, width).CopyTo(row);
            Vectors.AddScaled(row, centre, -1 / total);
            sums.Add(row, successors[n] - mean, weights[n] * pairs / total);
        }
        float[] slopes = sums.Solve(Penalty);
        float forecast = mean - (Vectors.Dot(slopes, centre) / total), variance = 0;
        for (int n = 0; n < successors.Length; n++)
        {
            float residual = successors[n] - forecast - Vectors.Dot(slopes, offsets[(n * width)..]);
            variance += float.IsNaN(residual) ? 0 : weights[n] * residual * residual;
        }
        return new(Math.Max(forecast, 0), MathF.Sqrt(variance / (total - (squares / total))));
    }
}
