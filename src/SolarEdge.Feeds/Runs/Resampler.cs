using SolarEdge.Physics;

namespace SolarEdge.Feeds.Runs;

/// <summary>The steps of a product, in seconds after the run's time.</summary>
internal readonly record struct Steps(long Start, long Seconds, int Count);

/// <summary>
/// Turns a run's uneven intervals into even steps at one site. Radiation follows the clear sky and keeps its energy.
/// </summary>
internal sealed class Resampler(Location site, DateTimeOffset run, Steps steps)
{
    private const double LinkeTurbidity = 3;
    private const double MaxWm2 = 1420;

    /// <summary>Some centres round more coarsely than they pack, so a mean this far below zero is still taken as zero.</summary>
    private const double RoundingWm2 = 30;

    /// <summary>Under this clear sky, an instant says nothing about the clouds.</summary>
    private const double DuskWm2 = 10;

    private const double MaxClearSkyIndex = 2;
    private const double MinCoverage = 0.9;

    private readonly Dictionary<(long, long), double> _clearWm2 = [];

    /// <summary>The first mean that no sky can give, if there was one.</summary>
    public (double Wm2, DateTimeOffset End)? Impossible { get; private set; }

    /// <param name="valueOf">A field's value at the site, or at one of its cells.</param>
    public float[] Series(Interval[] intervals, Func<Field, float> valueOf)
    {
        double[] sums = new double[steps.Count], covered = new double[steps.Count];
        foreach (var interval in intervals)
        {
            double later = valueOf(interval.Later), earlier = interval.Earlier is null ? 0 : valueOf(interval.Earlier);
            if (!double.IsFinite(earlier + later))
                continue;
            bool radiation = interval.Later.Quantity.IsRadiation();
            double mean = radiation ? RadiationMean(interval, earlier, later)
                : interval.IsBetweenInstants ? (earlier + later) / 2
                : interval.Mean(earlier, later);
            if (double.IsNaN(mean))
                continue;
            foreach (var (step, start, end) in Parts(interval))
            {
                double part = end - start == interval.Seconds ? mean
                    : radiation ? (mean == 0 ? 0 : mean * Shape(interval, start, end))
                    : interval.IsBetweenInstants
                        ? double.Lerp(earlier, later, (((start + end) / 2.0) - interval.Start) / interval.Seconds)
                    : mean;
                if (step < 0 || step >= steps.Count)
                    continue;
                sums[step] += (radiation ? Math.Min(part, MaxWm2) : part) * (end - start);
                covered[step] += end - start;
            }
        }
        float[] series = new float[steps.Count];
        for (int step = 0; step < series.Length; step++)
            series[step] = covered[step] >= MinCoverage * steps.Seconds ? (float)(sums[step] / covered[step]) : float.NaN;
        return series;
    }

    private IEnumerable<(int Step, long Start, long End)> Parts(Interval interval)
    {
        int step = (int)Math.Floor((double)(interval.Start - steps.Start) / steps.Seconds);
        for (long start = interval.Start, end; start < interval.End; start = end, step++)
        {
            end = Math.Min(interval.End, steps.Start + ((step + 1) * steps.Seconds));
            yield return (step, start, end);
        }
    }

    /// <summary>A part's mean over the whole interval's.</summary>
    private double Shape(Interval interval, long start, long end)
    {
        // The small constant spreads twilight and rounding evenly over a dark interval.
        const double FloorWm2 = 1e-3;
        return (ClearWm2(start, end) + FloorWm2) / (ClearWm2(interval) + FloorWm2);
    }

    private double RadiationMean(Interval interval, double earlier, double later)
    {
        double mean = interval.IsBetweenInstants ? (earlier + later) / 2 : interval.Mean(earlier, later);
        if (mean > MaxWm2 || mean < -RoundingWm2 - interval.Noise)
        {
            Impossible ??= (mean, run.AddSeconds(interval.End));
            return double.NaN;
        }
        if (!interval.IsBetweenInstants || interval.Later.Quantity == Quantity.DirectNormal)
            return Math.Max(mean, 0);
        // A straight line between instants would cut off noon, and put light before sunrise.
        double clearAtEnds = (ClearWm2(interval.Start, interval.Start) + ClearWm2(interval.End, interval.End)) / 2;
        return clearAtEnds >= DuskWm2 ? Math.Clamp(mean / clearAtEnds, 0, MaxClearSkyIndex) * ClearWm2(interval)
            : ClearWm2(interval) < 3 * DuskWm2 ? Math.Max(mean, 0)
            : double.NaN;
    }

    /// <summary>Summed from the parts, so that they keep the interval's energy exactly.</summary>
    private double ClearWm2(Interval interval)
    {
        if (!_clearWm2.TryGetValue((interval.Start, interval.End), out double mean))
        {
            mean = Parts(interval).Sum(part => ClearWm2(part.Start, part.End) * (part.End - part.Start)) / interval.Seconds;
            _clearWm2[(interval.Start, interval.End)] = mean;
        }
        return mean;
    }

    private double ClearWm2(long start, long end)
    {
        if (!_clearWm2.TryGetValue((start, end), out double mean))
        {
            _clearWm2[(start, end)] = mean = start == end
                ? ClearSky.Esra(SolarPosition.At(site, run.AddSeconds(start)), site.AltitudeM, LinkeTurbidity).GhiWm2
                : IntervalMean.Esra(site, run.AddSeconds(start), run.AddSeconds(end), LinkeTurbidity).GhiWm2;
        }
        return mean;
    }
}
