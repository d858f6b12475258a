using SolarEdge.Forecasting.Learning;
using SolarEdge.Forecasting.Model;

namespace SolarEdge.Forecasting.Scenarios;

/// <summary>
/// Draws Gaussian paths with an <see cref="ErrorCorrelation"/>, and hands out each step's evenly spaced quantiles in the
/// order of those paths (as in ensemble copula coupling, Schefzik et al. 2013), so that every step has its exact
/// distribution even with few scenarios.
/// </summary>
internal static class GaussianCopula
{
    /// <returns>By scenario, then step.</returns>
    public static float[][] Draw(Forecast forecast, ForecastSeries series, int count)
    {
        int stepCount = series.Mean.Length, scales = ErrorCorrelation.TimeScalesHours.Length;
        float[][] paths = [.. Enumerable.Range(0, count).Select(_ => new float[stepCount])];
        float[] weather = new float[scales * count], scores = new float[count], noise = new float[count];
        float[] values = new float[count];
        int[] order = new int[count];
        var shares = series.Correlation.Shares;
        float uncorrelated = (float)Math.Sqrt(Math.Max(1 - shares.Sum(), 0));
        double sinceHours = double.PositiveInfinity;
        for (int step = 0; step < stepCount; step++, sinceHours += forecast.Step.TotalHours)
        {
            if (series.Mean[step] <= 0 && series.Quantiles[^1][step] <= 0)
                continue;

            // The seed is the step's own time, so that one forecast's scenarios resemble the last one's.
            var random = new SplitMix((ulong)(forecast.Start + (step * forecast.Step)).UtcTicks);
            FillWithNormals(noise, random);
            for (int i = 0; i < count; i++)
                (scores[i], order[i]) = (uncorrelated * noise[i], i);
            for (int scale = 0; scale < scales; scale++)
            {
                float kept = (float)Math.Exp(-sinceHours / ErrorCorrelation.TimeScalesHours[scale]);
                float renewed = MathF.Sqrt(1 - (kept * kept)), weight = (float)Math.Sqrt(shares[scale]);
                Span<float> state = weather.AsSpan(scale * count, count);
                FillWithNormals(noise, random);
                for (int i = 0; i < count; i++)
                {
                    state[i] = (kept * state[i]) + (renewed * noise[i]);
                    scores[i] += weight * state[i];
                }
            }
            sinceHours = 0;

            Array.Sort(scores, order);
            series.EvenQuantiles(forecast.Levels, step, values);
            for (int rank = 0; rank < count; rank++)
                paths[order[rank]][step] = values[rank];
        }
        return paths;
    }

    /// <summary>
    /// Nearly normal numbers: the count of set bits in 48, smoothed by a uniform one. Only their order is used, and
    /// integers give the same order on every processor. They come in opposite pairs, which steadies every estimate.
    /// </summary>
    private static void FillWithNormals(float[] numbers, SplitMix random)
    {
        float perDeviation = 1 / MathF.Sqrt(12 + (1 / 12f));
        for (int i = 0; i < numbers.Length; i += 2)
        {
            ulong bits = random.NextBits();
            numbers[i] = (ulong.PopCount(bits >> 16) + ((ushort)bits / 65536f) - 24.5f) * perDeviation;
            if (i + 1 < numbers.Length)
                numbers[i + 1] = -numbers[i];
        }
    }
}
