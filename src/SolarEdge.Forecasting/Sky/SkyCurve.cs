namespace SolarEdge.Forecasting.Sky;

/// <summary>A quantity that depends on the sun alone, with its mean over any period in constant time.</summary>
internal sealed class SkyCurve
{
    private const int SlotSeconds = SunTable.SlotSeconds;

    private readonly Func<long, double> _valueAt;
    private readonly DayCache<double[]> _integrals;

    /// <param name="valueAt">The value at the centre of a slot, which stands for the whole slot.</param>
    public SkyCurve(Func<long, double> valueAt)
    {
        _valueAt = valueAt;
        _integrals = new(Integrate);
    }

    public double Mean(Period period) => Integral(period) / period.Seconds;

    /// <summary>The value times seconds. Exactly zero over a night.</summary>
    public double Integral(Period period)
    {
        double sum = 0;
        for (long day = Period.Floor(period.Start, Period.Day); day * Period.Day < period.End; day++)
        {
            double[] running = _integrals[day];
            long midnight = day * Period.Day;
            long from = Math.Max(period.Start - midnight, 0), to = Math.Min(period.End - midnight, Period.Day);
            sum += UpTo(running, to) - UpTo(running, from);
        }
        return sum;
    }

    /// <summary>The value-weighted mean time of a period, in seconds after its start.</summary>
    public double Centroid(Period period)
    {
        double moment = 0, total = 0;
        for (long start = period.Start; start < period.End;)
        {
            long end = Math.Min((Period.Floor(start, SlotSeconds) + 1) * SlotSeconds, period.End);
            double weight = Integral(new(start, end));
            moment += weight * (((start + end) / 2.0) - period.Start);
            total += weight;
            start = end;
        }
        return total > 0 ? moment / total : period.Seconds / 2.0;
    }

    private static double UpTo(double[] running, long second)
    {
        (long slot, long rest) = Math.DivRem(second, SlotSeconds);
        return rest == 0 ? running[slot] : running[slot] + ((running[slot + 1] - running[slot]) * rest / SlotSeconds);
    }

    private double[] Integrate(long day)
    {
        var running = new double[SunTable.SlotsPerDay + 1];
        for (int slot = 0; slot < SunTable.SlotsPerDay; slot++)
            running[slot + 1] =
                running[slot] + (SlotSeconds * _valueAt((day * Period.Day) + (slot * SlotSeconds) + (SlotSeconds / 2)));
        return running;
    }
}
