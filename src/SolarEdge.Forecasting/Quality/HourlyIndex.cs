namespace SolarEdge.Forecasting.Quality;

/// <summary>The last two days of one instrument as clear-sky indices by the hour, in which passing clouds average out.</summary>
internal sealed class HourlyIndex : IPersistent
{
    private const int Capacity = 64;

    private readonly (long Hour, double Energy, double Clear, long Seconds)[] _hours = new (long, double, double, long)[Capacity];

    /// <summary>By hours since the epoch; NaN unless half of the hour was measured.</summary>
    public double this[long hour] =>
        _hours[hour & (Capacity - 1)] is { Seconds: >= Period.Hour / 2, Clear: > 0 } bin && bin.Hour == hour
            ? bin.Energy / bin.Clear
            : double.NaN;

    public static Period PeriodOf(long hour) => new(hour * Period.Hour, (hour + 1) * Period.Hour);

    public void Add(Period period, double value, double clear)
    {
        if (clear <= 0 || period.Seconds > Period.Hour)
            return;
        for (long hour = Period.Floor(period.Start, Period.Hour); hour * Period.Hour < period.End; hour++)
        {
            ref var bin = ref _hours[hour & (Capacity - 1)];
            if (bin.Hour != hour)
                bin = (hour, 0, 0, 0);
            long seconds = PeriodOf(hour).Overlap(period).Seconds;
            bin = (hour, bin.Energy + (value * seconds), bin.Clear + (clear * seconds), bin.Seconds + seconds);
        }
    }

    public void Persist(StateStream state) => state.Values(_hours);
}
