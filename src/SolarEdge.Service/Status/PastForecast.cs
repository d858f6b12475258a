namespace SolarEdge.Service.Status;

/// <summary>For each past step, the last forecast that was issued by that step's deadline, and not long before it.</summary>
internal sealed class PastForecast
{
    private readonly DateTimeOffset _start;
    private readonly DateTimeOffset[] _deadlines;
    private readonly TimeSpan _oldest;

    private PastForecast(string name, DateTimeOffset start, int count, TimeSpan oldest, Func<DateTimeOffset, DateTimeOffset> due)
    {
        (Name, _start, _oldest, _deadlines) = (name, start, oldest, new DateTimeOffset[count]);
        for (int i = 0; i < count; i++)
            _deadlines[i] = due(start + (i * Schedule.Step));
        (P10, P50, P90) = (Unknown(), Unknown(), Unknown());

        float[] Unknown() => [.. Enumerable.Repeat(float.NaN, count)];
    }

    public string Name { get; }

    public float[] P10 { get; }

    public float[] P50 { get; }

    public float[] P90 { get; }

    /// <summary>By noon of the local day before, when day-ahead markets close.</summary>
    public static PastForecast DayAhead(DateTimeOffset start, int count, TimeZoneInfo zone) => new(
        "day_ahead", start, count, TimeSpan.FromHours(12), step => LocalDay.Start(LocalDay.Of(step, zone), zone).AddHours(-12));

    /// <summary>By an hour before the step. A record reads one forecast an hour, so its lead is one to two hours.</summary>
    public static PastForecast HourAhead(DateTimeOffset start, int count) =>
        new("hour_ahead", start, count, TimeSpan.FromHours(2), step => step.AddHours(-1));

    /// <summary>Forecasts come in the order of their issue.</summary>
    public void Offer(Forecast forecast, ForecastSeries? series)
    {
        if (series is null || forecast.Step != Schedule.Step)
            return;
        (float[] Low, float[] Median, float[] High)? band = null;
        int offset = (int)Math.Round((forecast.Start - _start) / Schedule.Step);
        for (int i = Math.Max(offset, 0); i < Math.Min(offset + series.Mean.Length, _deadlines.Length); i++)
        {
            if (forecast.Issued > _deadlines[i] || forecast.Issued < _deadlines[i] - _oldest)
                continue;
            var (low, median, high) =
                band ??= (series.At(forecast.Levels, 0.1), series.At(forecast.Levels, 0.5), series.At(forecast.Levels, 0.9));
            (P10[i], P50[i], P90[i]) = (low[i - offset], median[i - offset], high[i - offset]);
        }
    }
}
