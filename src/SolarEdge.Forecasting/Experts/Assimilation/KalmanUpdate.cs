using SolarEdge.Forecasting.Fitting;

namespace SolarEdge.Forecasting.Experts.Assimilation;

/// <summary>
/// The analysis of one element of a state. With linear observations, the minimum of the variational cost function is the
/// Kalman update, and each element of the state can be solved for alone.
/// </summary>
internal static class KalmanUpdate
{
    /// <summary>What to add to the background, and the variance of the error that then remains.</summary>
    /// <param name="covariance">
    /// Row after row, of the element's error and then of each innovation: [B, BH'; HB, HBH' + R]. It must be positive definite.
    /// </param>
    /// <param name="innovations">Each observation less its background.</param>
    public static (double Increment, double Variance) Of(ReadOnlySpan<double> covariance, ReadOnlySpan<double> innovations)
    {
        int count = innovations.Length, size = count + 1;
        ReadOnlySpan<double> cross = covariance.Slice(1, count);
        Span<double> among = stackalloc double[count * count], gains = stackalloc double[count];
        for (int row = 0; row < count; row++)
            covariance.Slice(((row + 1) * size) + 1, count).CopyTo(among[(row * count)..]);
        cross.CopyTo(gains);
        LinearSystem.Solve(among, gains);
        return (Vectors.Dot(gains, innovations), covariance[0] - Vectors.Dot(gains, cross));
    }
}
