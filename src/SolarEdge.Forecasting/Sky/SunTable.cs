using System.Runtime.CompilerServices;
using SolarEdge.Physics;

namespace SolarEdge.Forecasting.Sky;

/// <summary>The sun at the site, tabulated at the centres of five-minute slots.</summary>
internal sealed class SunTable
{
    public const int SlotSeconds = 5 * Period.Minute;
    public const int SlotsPerDay = Period.Day / SlotSeconds;

    private readonly DayCache<SunPosition[]> _days;
    private readonly DayCache<StrongBox<Period>> _daylight;

    public SunTable(Location location)
    {
        Location = location;
        _days = new(Tabulate);
        _daylight = new(FindDaylight);
    }

    public Location Location { get; }

    public SunPosition At(long time)
    {
        long day = Period.Floor(time, Period.Day);
        return _days[day][(time - (day * Period.Day)) / SlotSeconds];
    }

    /// <summary>Local mean solar time, as seconds since the epoch. Its days begin in the site's night.</summary>
    public long SolarTime(long time) => time + (long)(Location.LongitudeDeg * Period.Day / 360);

    /// <summary>The number of the solar day that holds a time.</summary>
    public long SolarDay(long time) => Period.Floor(SolarTime(time), Period.Day);

    /// <summary>When a solar day begins.</summary>
    public long Midnight(long solarDay) => (solarDay * Period.Day) - SolarTime(0);

    /// <summary>The angle through the year, zero at the site's own winter solstice.</summary>
    public double SeasonRad(long time)
    {
        const double YearDays = 365.2422, DecemberSolsticeDay = -10;
        double years = (((double)time / Period.Day) - DecemberSolsticeDay) / YearDays;
        return Math.Tau * Fraction(Location.LatitudeDeg < 0 ? years + 0.5 : years);
    }

    /// <summary>The fraction of the solar day, zero at midnight.</summary>
    public double TimeOfDay(long time) => Fraction((double)SolarTime(time) / Period.Day);

    /// <summary>From sunrise to sunset on the solar day of a time; empty in polar night.</summary>
    public Period Daylight(long time) => _daylight[SolarDay(time)].Value;

    /// <summary>-1 at sunrise and before, 0 at noon, 1 at sunset and after.</summary>
    public float DayPhase(long time) =>
        Daylight(time) is { Seconds: > 0 } daylight ? Math.Clamp(2f * (time - daylight.Centre) / daylight.Seconds, -1, 1) : 0;

    /// <summary>With refraction, so a few minutes longer than <see cref="SunPosition.IsUp"/>.</summary>
    public static bool IsVisible(in SunPosition sun) => sun.ApparentZenithDeg < 90;

    private static double Fraction(double value) => value - Math.Floor(value);

    private StrongBox<Period> FindDaylight(long solarDay)
    {
        long start = Period.Floor(Midnight(solarDay), SlotSeconds) * SlotSeconds, end = start + Period.Day;
        while (start < end && !IsVisible(At(start)))
            start += SlotSeconds;
        while (start < end && !IsVisible(At(end - 1)))
            end -= SlotSeconds;
        return new(new(start, end));
    }

    private SunPosition[] Tabulate(long day)
    {
        var suns = new SunPosition[SlotsPerDay];
        for (int slot = 0; slot < suns.Length; slot++)
        {
            long centre = (day * Period.Day) + (slot * SlotSeconds) + (SlotSeconds / 2);
            suns[slot] = SolarPosition.At(Location, DateTimeOffset.FromUnixTimeSeconds(centre));
        }
        return suns;
    }
}
