namespace SolarEdge.Forecasting.Scenarios;

/// <summary>The distribution of a sum over time: kWh from power, and Wh/m² from irradiance.</summary>
/// <param name="Quantiles">At the levels that were asked for.</param>
public sealed record EnergyQuantiles(Interval Window, double Mean, double[] Quantiles);

public sealed record DayEnergy(DateOnly Date, EnergyQuantiles Energy);

/// <summary>Sums scenarios over time.</summary>
public static class Energy
{
    /// <summary>Part of a step counts in proportion, and time outside the scenarios counts for nothing.</summary>
    public static EnergyQuantiles Over(ScenarioSet scenarios, Interval window, IReadOnlyList<double> levels)
    {
        double from = scenarios.PositionOf(window.Start), to = scenarios.PositionOf(window.End);
        var (first, end) = scenarios.StepsIn(window);
        double[] sums = Array.ConvertAll(scenarios.Paths, path =>
        {
            double sum = 0;
            for (int step = first; step < end; step++)
                sum += path[step] * (Math.Min(step + 1, to) - Math.Max(step, from));
            return sum * scenarios.Step.TotalHours;
        });
        Array.Sort(sums);
        return new(window, sums.Average(), [.. levels.Select(level => Robust.Quantile(sums, level))]);
    }

    /// <summary>What is left of the present local day, then each whole day that the scenarios cover.</summary>
    public static IReadOnlyList<DayEnergy> ByDay(
        ScenarioSet scenarios, DateTimeOffset now, TimeZoneInfo zone, IReadOnlyList<double> levels)
    {
        List<DayEnergy> days = [];
        var from = now > scenarios.Start ? now : scenarios.Start;
        for (var date = LocalDay.Of(from, zone); ; date = date.AddDays(1))
        {
            var end = LocalDay.Start(date.AddDays(1), zone);
            if (end > scenarios.Covered.End)
                return days;
            days.Add(new(date, Over(scenarios, new(from, end), levels)));
            from = end;
        }
    }
}
