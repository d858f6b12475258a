namespace SolarEdge.Forecasting.Plants;

/// <summary>The last three days of a variable, as the highest value that any sensor gave in each five-minute slot.</summary>
internal sealed class RecentValues : IPersistent
{
    private const int SlotSeconds = SunTable.SlotSeconds;
    private const int Capacity = 1024;

    private readonly (long Number, float Value)[] _slots = [.. Enumerable.Repeat((long.MinValue, 0f), Capacity)];

    public long KnownUntil { get; private set; } = long.MinValue;

    public void Add(Period period, double value)
    {
        KnownUntil = Math.Max(KnownUntil, period.End);
        for (long number = Period.Floor(period.Start, SlotSeconds); number * SlotSeconds < period.End; number++)
        {
            ref var slot = ref _slots[number & (Capacity - 1)];
            if (number > slot.Number || (number == slot.Number && value > slot.Value))
                slot = (number, (float)value);
        }
    }

    /// <summary>Over the slots that a period touches; NaN if none has a value.</summary>
    public (float Min, float Mean, float Max) Over(Period period)
    {
        float min = float.PositiveInfinity, max = float.NegativeInfinity, sum = 0;
        int count = 0;
        for (long number = Period.Floor(period.Start, SlotSeconds); number * SlotSeconds < period.End; number++)
        {
            if (_slots[number & (Capacity - 1)] is var (held, value) && held == number)
                (min, max, sum, count) = (Math.Min(min, value), Math.Max(max, value), sum + value, count + 1);
        }
        return count == 0 ? (float.NaN, float.NaN, float.NaN) : (min, sum / count, max);
    }

    /// <summary>The highest value in a period. While that is still unreported, the last value holds for a time.</summary>
    public float MaxOrLast(Period period, long holdSeconds) =>
        Over(KnownUntil <= period.Start && KnownUntil + holdSeconds > period.Start ? Period.Before(KnownUntil, 1) : period).Max;

    public void Persist(StateStream state) => KnownUntil = state.Values(_slots).Pass(KnownUntil);
}
