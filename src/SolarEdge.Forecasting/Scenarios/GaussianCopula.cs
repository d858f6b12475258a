using System.Numerics.Tensors;
using SolarEdge.Forecasting.Distributions;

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
        int stepCount = series.Mean.Length;
        var shares = ErrorCorrelation.Typical.Shares;
        float[][] paths = [.. Enumerable.Range(0, count).Select(_ => new float[stepCount])];
        float[] states = new float[shares.Count * count], scores = new float[count], noise = new float[count];
        float[] values = new float[count];
        int[] order = new int[count], paces = new int[count];
        double sinceHours = double.PositiveInfinity, dayHours = 0, stepHours = forecast.Step.TotalHours;
        for (int step = 0; step < stepCount; step++, sinceHours += stepHours, dayHours += stepHours)
        {
            if (series.Mean[step] <= 0 && series.Quantiles[^1][step] <= 0)
                continue;

            var detail = series.Details?[step];
            shares = detail?.Correlation.Shares ?? shares;

            // Seeds come from the step's own time, so that one forecast's scenarios resemble the last one's.
            long ticks = (forecast.Start + (step * forecast.Step)).UtcTicks;
            bool isNewDay = sinceHours > stepHours || dayHours >= ErrorCorrelation.LongestDayHours;
            if (isNewDay)
            {
                DealPaces(paces, new((ulong)(ticks / TimeSpan.TicksPerDay)));
                dayHours = 0;
            }
            var random = new SplitMix((ulong)ticks);
            Pass(sinceHours, isNewDay ? null : paces, random);
            if (step == 0 && detail is { SawSensor: true })
            {
                // The error of the moment is known, so the paths start from none, and only then drift apart.
                for (int scale = 0; scale < shares.Count; scale++)
                    TensorPrimitives.MultiplyAdd(scores, -(float)Math.Sqrt(shares[scale]), State(scale), State(scale));
                Pass(stepHours, paces, random);
            }
            sinceHours = 0;

            for (int i = 0; i < count; i++)
                order[i] = i;
            Array.Sort(scores, order);
            series.EvenQuantiles(forecast.Levels, step, values);
            for (int rank = 0; rank < count; rank++)
                paths[order[rank]][step] = values[rank];
        }
        return paths;

        Span<float> State(int scale) => states.AsSpan(scale * count, count);

        void Pass(double hours, int[]? byScenario, SplitMix random)
        {
            Array.Clear(scores);
            for (int scale = 0; scale < shares.Count; scale++)
            {
                FillWithNormals(noise, random);
                Advance(State(scale), noise, scale, hours, byScenario);
                TensorPrimitives.MultiplyAdd(State(scale), (float)Math.Sqrt(shares[scale]), scores, scores);
            }
        }
    }

    /// <summary>One step of one scale's autoregression. A night passes at the mean pace.</summary>
    private static void Advance(Span<float> state, float[] noise, int scale, double hours, int[]? paces)
    {
        Span<(float Kept, float Renewed)> byPace = stackalloc (float, float)[ErrorCorrelation.Paces.Length];
        for (int pace = 0; pace < byPace.Length; pace++)
        {
            float kept = (float)ErrorCorrelation.Decay(scale, hours, paces is null ? 1 : ErrorCorrelation.Paces[pace]);
            byPace[pace] = (kept, MathF.Sqrt(1 - (kept * kept)));
        }
        for (int i = 0; i < state.Length; i++)
        {
            var (kept, renewed) = byPace[paces?[i] ?? 0];
            state[i] = (kept * state[i]) + (renewed * noise[i]);
        }
    }

    /// <summary>Gives every pace to as many scenarios as the others, in a shuffled order.</summary>
    private static void DealPaces(int[] paces, SplitMix random)
    {
        for (int i = 0; i < paces.Length; i++)
        {
            int other = random.Next(i + 1);
            paces[i] = paces[other];
            paces[other] = ((2 * i) + 1) * ErrorCorrelation.Paces.Length / (2 * paces.Length);
        }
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
