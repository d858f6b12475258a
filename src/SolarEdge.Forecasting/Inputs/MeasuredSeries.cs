using SolarEdge.Forecasting.Distributions;

namespace SolarEdge.Forecasting.Inputs;

/// <summary>
/// The last month of one variable as a clear-sky index in five-minute slots. Rows of any length are spread over their
/// slots in step with the clear sky, and sensors that overlap are averaged.
/// </summary>
internal sealed class MeasuredSeries(SkyCurve clear) : IPersistent
{
    private const int Days = 28;
    private const int SlotSeconds = SunTable.SlotSeconds;
    private const int Capacity = 8192;

    private readonly Slot[] _slots = new Slot[Capacity];
    private int _latestRows;

    /// <summary>The end of the latest row, by day or night; null before the first.</summary>
    public long? KnownUntil { get; private set; }

    /// <summary>The latest row with daylight in it.</summary>
    public (Period Period, float Index)? LatestDaylight { get; private set; }

    public void Add(Period period, double value)
    {
        KnownUntil = Math.Max(KnownUntil ?? period.End, period.End);
        double clearMean = clear.Mean(period);
        if (clearMean <= 0)
            return;
        float index = IndexOf(value, clearMean);
        if (LatestDaylight is not { } latest || period.End > latest.Period.End)
            (LatestDaylight, _latestRows) = ((period, index), 1);
        else if (period == latest.Period)
            LatestDaylight = (period, latest.Index + ((index - latest.Index) / ++_latestRows));

        for (long number = Period.Floor(period.Start, SlotSeconds); number * SlotSeconds < period.End; number++)
        {
            ref Slot slot = ref _slots[number & (Capacity - 1)];
            Period whole = PeriodOf(number);
            if (slot.Seconds > 0 && slot.Number > number)
                continue;
            if (slot.Number != number || slot.Seconds == 0)
                slot = new() { Number = (int)number, Clear = (float)clear.Mean(whole) };
            float seconds = whole.Overlap(period).Seconds;
            slot.Seconds += seconds;
            slot.Index += (index - slot.Index) * seconds / slot.Seconds;
        }
    }

    /// <summary>Takes back a row that was added, and has since proved faulty.</summary>
    public void Withdraw(Period period, double value)
    {
        double clearMean = clear.Mean(period);
        if (clearMean <= 0)
            return;
        float index = IndexOf(value, clearMean);
        for (long number = Period.Floor(period.Start, SlotSeconds); number * SlotSeconds < period.End; number++)
        {
            ref Slot slot = ref _slots[number & (Capacity - 1)];
            if (slot.Number != number)
                continue;
            float seconds = PeriodOf(number).Overlap(period).Seconds;
            slot.Seconds = Math.Max(slot.Seconds - seconds, 0);
            slot.Index = slot.Seconds > 0 ? Math.Max(slot.Index + ((slot.Index - index) * seconds / slot.Seconds), 0) : 0;
        }
        if (LatestDaylight is not { } latest || latest.Period.Overlap(period).Seconds <= 0)
            return;
        if (period == latest.Period && _latestRows > 1)
            LatestDaylight = (period, Math.Max(latest.Index + ((latest.Index - index) / --_latestRows), 0));
        else
            (LatestDaylight, _latestRows) = (LatestSlotBefore(latest.Period.End), 1);
    }

    /// <summary>Multiplies all from a time on.</summary>
    public void RescaleSince(long time, float factor)
    {
        foreach (ref Slot slot in _slots.AsSpan())
            slot.Index = PeriodOf(slot.Number).End > time ? Math.Min(factor * slot.Index, IndexHistogram.MaxIndex) : slot.Index;
        if (LatestDaylight is var (period, index) && period.End > time)
            LatestDaylight = (period, Math.Min(factor * index, IndexHistogram.MaxIndex));
    }

    /// <summary>Forgets all from a time on.</summary>
    public void ClearSince(long time)
    {
        if (!(KnownUntil > time))
            return;
        foreach (ref Slot slot in _slots.AsSpan())
            slot.Seconds = PeriodOf(slot.Number).End > time ? 0 : slot.Seconds;
        if (LatestDaylight?.Period.End > time)
            (LatestDaylight, _latestRows) = (LatestSlotBefore(time), 1);
    }

    /// <summary>The mean value over a period, in its own unit; NaN unless nearly all of its daylight was measured.</summary>
    public double Mean(Period period) => Outcome(period) * clear.Mean(period);

    /// <summary>The index over the measured part of a period, weighted by the clear sky; NaN if there is none.</summary>
    public float IndexOver(Period period) => IndexOver(period, out _);

    /// <summary>The same, with the clear-sky energy of that part.</summary>
    public float IndexOver(Period period, out double measuredClear)
    {
        double energy = 0;
        measuredClear = 0;
        for (long number = Period.Floor(period.Start, SlotSeconds); number * SlotSeconds < period.End; number++)
        {
            ref Slot slot = ref _slots[number & (Capacity - 1)];
            if (slot.Number != number)
                continue;
            double weight = slot.Clear * Math.Min(slot.Seconds, PeriodOf(number).Overlap(period).Seconds);
            energy += weight * slot.Index;
            measuredClear += weight;
        }
        return measuredClear > 0 ? (float)(energy / measuredClear) : float.NaN;
    }

    /// <summary>The index over a period; NaN unless nearly all of its daylight was measured.</summary>
    public float Outcome(Period period)
    {
        float index = IndexOver(period, out double measuredClear);
        return measuredClear >= 0.8 * clear.Integral(period) ? index : float.NaN;
    }

    /// <summary>Writes the indices at a step's time of day, latest day first, and returns how many days had one.</summary>
    public int SameTimeOnPastDays(Period step, long now, Span<float> indices)
    {
        int count = 0;
        long firstDay = Math.Max(1, Period.Floor(step.End - now - 1, Period.Day) + 1);
        for (long day = firstDay; day < firstDay + Days - 1 && count < indices.Length; day++)
        {
            float index = IndexOver(step.Shifted(-day * Period.Day));
            if (!float.IsNaN(index))
                indices[count++] = index;
        }
        return count;
    }

    public void Persist(StateStream state)
    {
        state.Values(_slots).Value(ref _latestRows);
        (KnownUntil, LatestDaylight) = state.Pass((KnownUntil, LatestDaylight));
    }

    private static Period PeriodOf(long number) => new(number * SlotSeconds, (number + 1) * SlotSeconds);

    private static float IndexOf(double value, double clearMean) =>
        (float)Math.Clamp(value / clearMean, 0, IndexHistogram.MaxIndex);

    private (Period, float)? LatestSlotBefore(long end)
    {
        for (long number = Period.Floor(end - 1, SlotSeconds); number * SlotSeconds > end - (2 * Period.Day); number--)
        {
            Slot slot = _slots[number & (Capacity - 1)];
            if (slot.Number == number && slot.Seconds > 0 && slot.Clear > 0)
                return (PeriodOf(number).Overlap(new(long.MinValue, end)), slot.Index);
        }
        return null;
    }

    private struct Slot
    {
        public int Number;
        public float Seconds;
        public float Clear;
        public float Index;
    }
}
