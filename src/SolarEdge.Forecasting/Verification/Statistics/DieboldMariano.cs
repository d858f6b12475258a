using MathNet.Numerics.Distributions;

namespace SolarEdge.Forecasting.Verification.Statistics;

/// <summary>
/// Tests whether two forecasts are equally good (Diebold and Mariano 1995). Summing each day's differences of loss absorbs
/// the correlation within a day, and Bartlett's window that between days. The correction for short series and the use of
/// Student's t are those of Harvey, Leybourne and Newbold (1997).
/// </summary>
internal static class DieboldMariano
{
    /// <param name="differences">By day, in order.</param>
    /// <returns>NaN if there are too few days, or the difference never varies.</returns>
    public static (double Statistic, double PValue) Test(double[] differences)
    {
        int days = differences.Length;
        if (days < DayBootstrap.MinDays)
            return (double.NaN, double.NaN);
        int window = (int)Math.Ceiling(1.5 * Math.Cbrt(days));
        double mean = differences.Average(), variance = 0;
        for (int lag = 0; lag < window; lag++)
        {
            double weight = lag == 0 ? 1 : 2 * (1 - ((double)lag / window));
            for (int day = lag; day < days; day++)
                variance += weight * (differences[day] - mean) * (differences[day - lag] - mean) / days;
        }
        if (variance <= 0)
            return (double.NaN, double.NaN);
        double correction = (days + 1 - (2 * window) + (window * (window - 1.0) / days)) / days;
        double statistic = mean * Math.Sqrt(correction * days / variance);
        return (statistic, 2 * StudentT.CDF(0, 1, days - 1, -Math.Abs(statistic)));
    }
}
