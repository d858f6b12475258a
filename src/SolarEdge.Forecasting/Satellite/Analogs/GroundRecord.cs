namespace SolarEdge.Forecasting.Satellite.Analogs;

/// <summary>One variable's measured index on the archived days, in a byte for each quarter of an hour.</summary>
internal sealed class GroundRecord(SunTable sun) : IPersistent
{
    private const int SlotSeconds = 15 * Period.Minute;

    private readonly Dictionary<long, byte[]> _days = [];

    public void Set(Period step, float index)
    {
        for (long slot = Period.Floor(step.Start, SlotSeconds); slot * SlotSeconds < step.End; slot++)
        {
            (long day, int position) = Locate(slot);
            if (!_days.TryGetValue(day, out byte[]? codes))
                Array.Fill(codes = _days[day] = new byte[Period.Day / SlotSeconds], Frame.Missing);
            codes[position] = Frame.Encode(index);
        }
    }

    /// <summary>The mean of the known slots nearest to a period; NaN if there is none.</summary>
    public float IndexOver(Period period)
    {
        long first = Period.Floor(period.Start + (Math.Min(period.Seconds, SlotSeconds) / 2), SlotSeconds);
        float sum = 0, known = 0;
        for (long slot = first; slot < first + Math.Max(period.Seconds / SlotSeconds, 1); slot++)
        {
            (long day, int position) = Locate(slot);
            if (_days.TryGetValue(day, out byte[]? codes) && codes[position] != Frame.Missing)
                (sum, known) = (sum + Frame.Decode(codes[position]), known + 1);
        }
        return sum / known;
    }

    public void KeepOnly(Func<long, bool> isArchived)
    {
        foreach (long day in _days.Keys.Where(day => !isArchived(day)))
            _days.Remove(day);
    }

    public void Persist(StateStream state) =>
        state.Items(_days, day => _days.Add(day.Key, day.Value), day => new(state.Pass(day.Key), state.Array(day.Value)));

    private (long Day, int Position) Locate(long slot)
    {
        long solarTime = sun.SolarTime(slot * SlotSeconds), day = Period.Floor(solarTime, Period.Day);
        return (day, (int)((solarTime - (day * Period.Day)) / SlotSeconds));
    }
}
