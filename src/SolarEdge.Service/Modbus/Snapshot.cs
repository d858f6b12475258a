using SolarEdge.Forecasting.Scenarios;

namespace SolarEdge.Service.Modbus;

/// <summary>One moment of the service, from which a whole reply is made.</summary>
/// <param name="Advice">Null unless there is a plan that may be followed.</param>
internal sealed record Snapshot(
    DateTimeOffset Now, TimeSpan Uptime, TimeSpan Age, bool IsHealthy, Outlook Outlook, BatteryAdvice? Advice)
{
    public Forecast Forecast => Outlook.Latest.Forecast;
}

/// <summary>A forecast as seen from one of its steps. Scenarios are drawn only if a register that needs them is read.</summary>
/// <param name="Step">The present step.</param>
/// <param name="Revision">Counts the outlooks, so that a client can tell whether several replies are of the same.</param>
internal sealed record Outlook(IssuedForecast Latest, int Step, int Revision, TimeZoneInfo Zone, double Confidence)
{
    /// <summary>The levels of the map's quantiles. The mean follows them.</summary>
    public static readonly double[] Levels = [0.1, 0.5, 0.9];

    private readonly Dictionary<TimeSpan, double?> _firmKw = [];
    private IReadOnlyList<DayEnergy>? _days;

    public DateTimeOffset StepStart => Latest.Forecast.Start + Step * Latest.Forecast.Step;

    /// <summary>Null once the day of the issue is over: a client adds it to the rest of the present day.</summary>
    public double? MeasuredTodayKwh =>
        LocalDay.Of(From, Zone) == LocalDay.Of(Latest.Forecast.Issued, Zone) ? Latest.MeasuredTodayKwh : null;

    /// <summary>The issue time, while that is within the present step: sums are then those of the other outputs.</summary>
    private DateTimeOffset From => Step == 0 && Latest.Forecast.Issued > StepStart ? Latest.Forecast.Issued : StepStart;

    /// <param name="statistic">A place in <see cref="Levels"/>, or the one after them for the mean.</param>
    public double? ValueAhead(ForecastSeries? series, int statistic, int stepsAhead)
    {
        if (series is null || Step < 0 || Step + stepsAhead >= series.Mean.Length)
            return null;
        if (statistic == Levels.Length)
            return series.Mean[Step + stepsAhead];
        var levels = Latest.Forecast.Levels;
        int nearest = Enumerable.Range(0, levels.Count).MinBy(level => Math.Abs(levels[level] - Levels[statistic]));
        return Math.Abs(levels[nearest] - Levels[statistic]) < 1e-6 ? series.Quantiles[nearest][Step + stepsAhead] : null;
    }

    /// <param name="day">0 for the rest of today.</param>
    public double? EnergyKwh(int day, int statistic)
    {
        if (Step < 0 || Latest.PowerScenarios is not { } scenarios)
            return null;
        var energy = (_days ??= Energy.ByDay(scenarios, From, Zone, Levels)).ElementAtOrDefault(day)?.Energy;
        return statistic == Levels.Length ? energy?.Mean : energy?.Quantiles[statistic];
    }

    public double? FirmKw(TimeSpan length)
    {
        lock (_firmKw)
        {
            if (!_firmKw.TryGetValue(length, out double? firmKw))
            {
                _firmKw[length] = firmKw = Step >= 0 && Latest.PowerScenarios is { } set && From + length <= set.Covered.End
                    ? Commitments.FirmPower(set, new(From, From + length), Confidence)
                    : null;
            }
            return firmKw;
        }
    }
}

/// <summary>Takes snapshots, which share an outlook for as long as the forecast and the present step stay the same.</summary>
internal sealed class Snapshots(
    Site site, ModbusSettings settings, LatestForecast forecasts, LatestPlan plans, TimeProvider clock)
{
    private readonly long _started = clock.GetTimestamp();
    private readonly Lock _lock = new();
    private Outlook? _outlook;

    /// <returns>Null until there is a forecast.</returns>
    public Snapshot? Take()
    {
        lock (_lock)
        {
            if (forecasts.Latest is not { } latest)
                return null;
            var now = clock.GetUtcNow();
            int step = latest.StepAt(now);
            if (!ReferenceEquals(_outlook?.Latest, latest) || _outlook.Step != step)
                _outlook = new(latest, step, (_outlook?.Revision ?? 0) + 1, site.TimeZone, settings.Confidence);
            return new(
                now, clock.GetElapsedTime(_started), clock.GetElapsedTime(latest.Timestamp), latest.IsHealthy(clock), _outlook,
                plans.Latest is { } plan && plan.IsValid(clock) ? plan.Advice : null);
        }
    }
}
