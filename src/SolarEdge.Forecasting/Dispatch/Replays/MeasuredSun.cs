using SolarEdge.Physics;

namespace SolarEdge.Forecasting.Dispatch.Replays;

/// <summary>Turns recorded power into the sun that a replay lives through.</summary>
public static class MeasuredSun
{
    /// <summary>A reading above this multiple of the inverters' limit, or far below zero, is taken for a fault.</summary>
    private const double Leeway = 1.2;

    /// <summary>
    /// The mean power of each step of which at least half was measured. Any other step is NaN, or zero if the sun is down,
    /// since many inverters fall silent at night.
    /// </summary>
    public static float[] ByStep(Site site, IEnumerable<Measurement> measurements, DateTimeOffset start, TimeSpan step, int count)
    {
        double[] sumsKw = new double[count], shares = new double[count];
        double limitKw = site.Plant!.AcLimitKw;
        foreach (var (_, variable, interval, kw) in measurements)
        {
            if (variable != Variables.PowerKw || !(kw <= Leeway * limitKw && kw >= (1 - Leeway) * limitKw))
                continue;
            double from = Math.Clamp((interval.Start - start) / step, 0, count);
            double to = Math.Min((interval.End - start) / step, count);
            for (int i = (int)from; i < to; i++)
            {
                double share = Math.Min(to, i + 1) - Math.Max(from, i);
                sumsKw[i] += share * Math.Max(kw, 0);
                shares[i] += share;
            }
        }
        float[] sunKw = new float[count];
        for (int i = 0; i < count; i++)
            sunKw[i] = shares[i] > 0.499 ? (float)(sumsKw[i] / shares[i]) : IsUp(i) || IsUp(i + 1) ? float.NaN : 0;
        return sunKw;

        bool IsUp(int edge) => SolarPosition.At(site.Location, start + edge * step).IsUp;
    }
}
