namespace SolarEdge.Forecasting.Satellite.Diagnostics;

/// <summary>The daily clearness and variability indices, from hourly means (Ayet and Tandeo 2018, section 2.3).</summary>
internal static class DailyIndices
{
    private const double LeastShare = 0.8;

    /// <summary>Null unless the known hours hold most of the day's clear-sky energy. The rest take the day's clearness.</summary>
    /// <param name="hours">Consecutive means in W/m², with NaN for an unknown GHI.</param>
    public static DayIndices? Of(IReadOnlyList<(double Ghi, double Clear)> hours)
    {
        double energy = 0, clearEnergy = 0, path = 0, clearPath = 0;
        (double Ghi, double Clear)? before = null;
        foreach ((double ghi, double clear) in hours.Where(hour => hour.Clear > 0 && !double.IsNaN(hour.Ghi)))
        {
            (energy, clearEnergy) = (energy + ghi, clearEnergy + clear);
            path += Math.Abs((ghi - before?.Ghi) ?? 0);
            clearPath += Math.Abs((clear - before?.Clear) ?? 0);
            before = (ghi, clear);
        }
        double wholeDay = hours.Sum(hour => hour.Clear), clearness = energy / clearEnergy;
        return clearPath > 0 && clearEnergy >= LeastShare * wholeDay
            ? new(clearness * wholeDay / 1000, clearness, path / clearPath)
            : null;
    }

    /// <summary>The 24 whole hours of UTC that are nearest to a solar day.</summary>
    public static IEnumerable<Period> HoursOf(long solarDay, SunTable sun)
    {
        long first = Period.Floor(sun.Midnight(solarDay) + (Period.Hour / 2), Period.Hour);
        return Enumerable.Range(1, 24).Select(hour => Period.Before((first + hour) * Period.Hour, Period.Hour));
    }
}
