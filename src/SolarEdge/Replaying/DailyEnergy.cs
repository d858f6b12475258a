using System.Globalization;
using SolarEdge.Forecasting.Scenarios;
using SolarEdge.Forecasting.Verification;

namespace SolarEdge.Replaying;

/// <summary>A backtest's forecasts summed over local days, and how often their ranges held what was measured.</summary>
internal sealed class DailyEnergy(Observations observed, TextWriter output)
{
    private static readonly double[] Range = [0.1, 0.9];

    private readonly EnergyCsvWriter _rows = new(output);
    private readonly SortedDictionary<int, (int Count, int Under, int Over)> _byDaysAhead = [];

    public void Add(Forecast forecast, ForecastSeries series)
    {
        var scenarios = ScenarioSet.Draw(forecast, series);
        var days = Energy.ByDay(scenarios, forecast.Issued, observed.Site.TimeZone, forecast.Levels);
        for (int daysAhead = 0; daysAhead < days.Count; daysAhead++)
        {
            var day = days[daysAhead];
            var window = day.Energy.Window;
            double? measured = observed.MeanOver(window) * window.Length.TotalHours;
            _rows.Write(forecast.Issued, day, forecast.Levels, measured);
            // An evening with no sun left would count as held.
            if (measured is null || day.Energy.Mean <= 0)
                continue;
            double[] range = Energy.Over(scenarios, window, Range).Quantiles;
            var (count, under, over) = _byDaysAhead.GetValueOrDefault(daysAhead);
            _byDaysAhead[daysAhead] = (count + 1, under + (measured < range[0] ? 1 : 0), over + (measured > range[1] ? 1 : 0));
        }
    }

    public IEnumerable<string> Summary()
    {
        foreach (var (daysAhead, (count, under, over)) in _byDaysAhead)
        {
            string day = daysAhead switch { 0 => "the rest of the day", 1 => "the next day", _ => $"{daysAhead} days ahead" };
            yield return string.Create(CultureInfo.InvariantCulture,
                $"Energy of {day}: P10 to P90 held {count - under - over} of {count} "
                + $"({100.0 * (count - under - over) / count:0.0} %); {under} fell below, {over} above.");
        }
    }
}
