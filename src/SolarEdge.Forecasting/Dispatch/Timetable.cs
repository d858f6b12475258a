namespace SolarEdge.Forecasting.Dispatch;

/// <summary>A load or a price by the local clock. Where periods overlap, the last one holds.</summary>
public sealed class Timetable(double usual, params TimetablePeriod[] periods)
{
    /// <summary>The mean, minute by minute, so that a repeated hour counts twice and a skipped one never.</summary>
    public double Mean(DateTimeOffset start, TimeSpan length, TimeZoneInfo zone)
    {
        if (periods.Length == 0)
            return usual;
        var offset = zone.GetUtcOffset(start);
        bool clocksChange = zone.GetUtcOffset(start + length) != offset;
        int minutes = Math.Max(1, (int)length.TotalMinutes);
        double first = At(start.UtcDateTime + offset), excess = 0;
        for (int i = 1; i < minutes; i++)
        {
            var time = start.AddTicks(i * TimeSpan.TicksPerMinute);
            excess += At(time.UtcDateTime + (clocksChange ? zone.GetUtcOffset(time) : offset)) - first;
        }
        return first + excess / minutes;
    }

    private double At(DateTime local)
    {
        for (int i = periods.Length - 1; i >= 0; i--)
        {
            if (periods[i].Covers(local))
                return periods[i].Value;
        }
        return usual;
    }
}

/// <summary>Hours with a value of their own. A period that passes midnight belongs to the day on which it begins.</summary>
/// <param name="To">Excluded. If it is not after <paramref name="From"/>, it is on the next day.</param>
/// <param name="Days">Bit 0 is Monday.</param>
/// <param name="Months">Bit 0 is January.</param>
public sealed record TimetablePeriod(TimeSpan From, TimeSpan To, double Value, int Days = ~0, int Months = ~0)
{
    internal bool Covers(DateTime local)
    {
        var time = local.TimeOfDay;
        bool passesMidnight = To <= From;
        return time >= From
            ? (time < To || passesMidnight) && BeginsOn(local)
            : passesMidnight && time < To && BeginsOn(local.AddDays(-1));
    }

    private bool BeginsOn(DateTime day) => Has(Days, ((int)day.DayOfWeek + 6) % 7) && Has(Months, day.Month - 1);

    private static bool Has(int bits, int position) => (bits & (1 << position)) != 0;
}
