using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Predictors;
using SolarEdge.Forecasting.Tests.Support;
using static SolarEdge.Forecasting.Tests.Support.Sites;

namespace SolarEdge.Forecasting.Tests.Predictors;

public sealed class ExtraPredictorTests
{
    /// <summary>The model's GHI says nothing, so only the variable that comes after forty others can tell the day.</summary>
    [Fact]
    public void A_new_variable_gets_the_column_of_one_that_has_gone()
    {
        var site = new SimulatedSite(Paris, SimulatedSite.Hourly("forest") with { Targets = [Variables.Ghi] });
        Product Run(DateTimeOffset run, IEnumerable<string> names, Func<DateTimeOffset, double> valueAt)
        {
            WeatherProduct product = site.Product(run, (_, _) => 0.6);
            var variables = new Dictionary<string, float[][]>(product.Variables);
            foreach (string name in names)
                variables[name] = [[.. Enumerable.Range(0, 48).Select(hour => (float)valueAt(run.AddHours(hour)))]];
            return product with { Variables = variables };
        }
        void Measure(DateTimeOffset time) => site.MeasureGhi(time, SimulatedSite.DailyIndex(time));
        string[] many = [.. Enumerable.Range(0, PredictorRow.Width - PredictorRow.NamedCount).Select(i => $"old{i}")];
        var now = site.Live(June.AddDays(-90), 10, Measure, run => Run(run, many, time => time.Hour));
        now = site.Live(now, 150, Measure, run => Run(run, ["telling"], SimulatedSite.DailyIndex));

        List<double> errors = [];
        for (int day = 0; day < 15; day++)
        {
            errors.Add(Math.Abs(site.GhiIndexAt(now, 12).Mean - SimulatedSite.DailyIndex(now)));
            now = site.Live(now, 1, Measure, run => Run(run, ["telling"], SimulatedSite.DailyIndex));
        }

        // Without it, the error is a quarter of the index's range of 0.85.
        Assert.InRange(errors.Average(), 0, 0.12);
    }
}
