using SolarEdge.Forecasting.Model;
using SolarEdge.Formats;

namespace SolarEdge.Forecasting.Tests.Experts;

public class DownscalingTests
{
    private static readonly Site Bondville = new("bon", new(40.05192, -88.37309, 230), TimeZoneInfo.Utc, null);
    private static readonly DateTimeOffset Start = new(2018, 1, 1, 0, 0, 0, TimeSpan.Zero);
    private static readonly DateTimeOffset FirstScored = Start.AddMonths(6);

    /// <summary>The model is the measured hourly mean, so all the spread that is needed comes from within the hour.</summary>
    [Fact]
    public void Quarter_hours_carry_the_variability_that_a_real_site_has_within_the_hour()
    {
        Measurement[] measured =
        [
            .. MeasurementCsv.Read(SharedData.PathOf("cases/intraday-bon/measurements.csv.gz"), _ => { }).Measurements
                .Where(row => row.Interval.Start >= Start),
        ];
        var quarters = Means(measured, minutes: 15);
        var hours = Means(measured, minutes: 60);
        var engine = new Engine(
            Bondville, new() { Step = TimeSpan.FromMinutes(15), Horizon = TimeSpan.FromHours(6), Method = "downscale" });
        List<(float Low, float High, double Observed)> bands = [];

        foreach (var day in measured.GroupBy(row => row.Interval.Start.UtcDateTime.Date))
        {
            DateTimeOffset midnight = new(day.Key, TimeSpan.Zero);
            float[] model =
                [.. Enumerable.Range(0, 24).Select(hour => (float)hours.GetValueOrDefault(midnight.AddHours(hour), double.NaN))];
            var variables = new Dictionary<string, float[][]> { [Variables.Ghi] = [model] };
            var product = new WeatherProduct("hourly", midnight, midnight, midnight, TimeSpan.FromHours(1), variables);
            if (engine.Accept(product) is null && midnight >= FirstScored)
            {
                ForecastSeries ghi = engine.Issue(midnight, midnight, 96).Ghi!;
                for (int step = 0; step < 96; step++)
                {
                    if (model[step / 4] > 100 && quarters.TryGetValue(midnight.AddMinutes(15 * step), out double observed))
                        bands.Add((ghi.Quantiles[1][step], ghi.Quantiles[17][step], observed));
                }
            }
            foreach (Measurement row in day)
                engine.Observe(row);
        }

        Assert.True(bands.Count > 4000);
        Assert.InRange(bands.Average(band => band.Low <= band.Observed && band.Observed <= band.High ? 1.0 : 0), 0.76, 0.86);
        var byWidth = bands.OrderBy(band => band.High - band.Low)
            .Select(band => Math.Abs(band.Observed - ((band.Low + band.High) / 2))).ToList();
        Assert.True(byWidth.TakeLast(bands.Count / 4).Average() > 3 * byWidth.Take(bands.Count / 4).Average());
    }

    /// <summary>The means of the periods in which no five-minute row is missing.</summary>
    private static Dictionary<DateTimeOffset, double> Means(Measurement[] rows, int minutes) => rows
        .GroupBy(row => row.Interval.Start.AddMinutes(-(row.Interval.Start.Minute % minutes)))
        .Where(period => period.Count() == minutes / 5)
        .ToDictionary(period => period.Key, period => Math.Max(period.Average(row => row.Value), 0));
}
