using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Quality;
using SolarEdge.Forecasting.Sky;
using SolarEdge.Forecasting.Tests.Support;
using static SolarEdge.Forecasting.Tests.Support.Sites;

namespace SolarEdge.Forecasting.Tests.Quality;

/// <summary>Each check on a simulated June day of one-minute rows.</summary>
public class CheckTests
{
    private const int Noon = 720;

    private readonly SiteSky _sky = new(Paris);

    [Theory]
    [InlineData(1)]
    [InlineData(0.3)]
    [InlineData(0.08)]
    public void A_steady_day_in_whole_numbers_passes(double index) =>
        AssertFlagged([], FailedChecks.None, Day(Variables.Ghi, minute => Math.Round(index * Clear(minute))));

    [Theory]
    [InlineData(0, 12, FailedChecks.NightOffset)]
    [InlineData(0, -20, FailedChecks.NightOffset)]
    [InlineData(Noon, 0, FailedChecks.TooDark)]
    [InlineData(Noon, 999.9, FailedChecks.MissingCode)]
    [InlineData(Noon, 1500, FailedChecks.RareLimit | FailedChecks.Step)]
    [InlineData(Noon, 700, FailedChecks.Spike)]
    public void One_bad_value_on_an_overcast_day(int at, double value, FailedChecks expected) =>
        AssertFlagged([at], expected, Day(Variables.Ghi, minute => minute == at ? value : 0.3 * Clear(minute)));

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Among_bright_clouds_999_is_a_reading_unless_it_repeats(int count)
    {
        double Broken(int minute) => (minute % 7 < 3 ? 0.5 : 1.08) * Clear(minute) + (minute % 2 * 0.01 * Clear(minute));
        const int At = 710;
        var rows = Day(Variables.Ghi, minute => minute >= At && minute < At + count ? 999 : Broken(minute));

        var flags = QualityReview.Of(Paris, rows).Flags;

        Assert.Equal(
            count == 1 ? [] : [At, At + 1],
            Enumerable.Range(0, rows.Count).Where(i => flags[i].HasFlag(FailedChecks.MissingCode)));
    }

    [Fact]
    public void Real_tropical_hours_of_999_are_kept_and_the_same_value_in_the_morning_is_not()
    {
        var site = RealSeries.At(6.259, -75.589, 1485);
        Measurement[] rows = [.. RealSeries.Case("tropics-medellin")];
        for (int i = 1; i < rows.Length; i++)
        {
            if (Math.Abs(rows[i].Value - 999) < 10 && rows[i - 1].Value != 999)
                rows[i] = rows[i] with { Value = 999 };
        }
        int morning = Array.FindIndex(rows, row => row.Interval.Start.Hour == 13);
        rows[morning] = rows[morning] with { Value = 999 };

        var flags = QualityReview.Of(site, rows).Flags;

        Assert.True(rows.Count(row => row.Value == 999) > 50);
        Assert.Equal([morning], Enumerable.Range(0, rows.Length).Where(i => flags[i].HasFlag(FailedChecks.MissingCode)));
    }

    [Fact]
    public void Cloud_enhancement_passes_the_rare_limit()
    {
        double[] indices = [0.4, 0.3, 0.9, 1.1, 1.3, 1.55, 1.62, 1.35, 0.5, 0.35];
        AssertFlagged([], FailedChecks.None, Day(Variables.Ghi, minute => indices[minute % 10] * Clear(minute))[600..800]);
    }

    [Fact]
    public void A_temperature_does_not_leap() =>
        AssertFlagged([Noon], FailedChecks.Step, Day(Variables.TempAir, minute => minute == Noon ? 0 : 15 + (minute / 200.0)));

    [Theory]
    [InlineData(500)] // the inverter's limit
    [InlineData(150)] // a setpoint
    [InlineData(0)] // an outage
    public void Flat_power_may_be_true(double capKw) => AssertFlagged([], FailedChecks.None, Day(
        Variables.PowerKw, minute => Math.Min(0.65 * Clear(minute), minute is > 650 and < 800 ? capKw : 500)));

    [Fact]
    public void A_short_trip_of_the_inverter_is_true() =>
        AssertFlagged([], FailedChecks.None, Day(Variables.PowerKw, minute => minute == Noon ? 3 : 0.5 * Clear(minute)));

    [Fact]
    public void Power_that_stays_after_sunset_was_stuck_from_its_start() => AssertFlagged(
        Enumerable.Range(1000, 440), FailedChecks.Stuck,
        Day(Variables.PowerKw, minute => minute >= 1000 ? 200 : 0.5 * Clear(minute)));

    [Theory]
    [InlineData(Variables.Ghi, new[] { Variables.Ghi })]
    [InlineData(Variables.Dni, new[] { Variables.Dni, Variables.Dhi })]
    public void Components_that_do_not_add_up_are_flagged(string faulty, string[] blamed)
    {
        double Cos(int minute) => _sky.Sun.At(PeriodOf(minute).Centre).CosZenith;
        List<Measurement> Component(string variable, Func<int, double> valueAt) =>
            Day(variable, minute => (variable == faulty && minute >= Noon ? 0.7 : 1) * valueAt(minute))[600..800];
        List<Measurement> rows = InOrder(
            Component(Variables.Ghi, Clear), Component(Variables.Dni, minute => 0.8 * Clear(minute) / Math.Max(Cos(minute), 0.1)),
            Component(Variables.Dhi, minute => 0.2 * Clear(minute)));

        AssertFlagged(Where(rows, blamed.Contains, Noon, 800), FailedChecks.Consistency, rows);
    }

    [Theory]
    [InlineData(Variables.Ghi, 1, FailedChecks.Redundancy)]
    [InlineData(Variables.PowerKw, 0.5, FailedChecks.AgainstPower)]
    public void A_covered_sensor_is_convicted_by_a_witness(string witness, double scale, FailedChecks expected)
    {
        var rows = InOrder(Day(Variables.Ghi, Covered), Day(witness, minute => scale * Clear(minute), "witness"));
        AssertFlagged(Enumerable.Range(540, 300).Select(minute => 2 * minute), expected, rows);
    }

    [Fact]
    public void A_covered_sensor_is_convicted_by_the_satellite()
    {
        var maps = Enumerable.Range(24, 48).Select(quarter => new SatelliteProduct(
            "sat", June.AddMinutes(15 * quarter), June.AddMinutes((15 * quarter) + 10), SatelliteQuantity.Ghi,
            new(48.65, 2.15, 0.05, 3, 3), [.. Enumerable.Repeat((float)Clear(15 * quarter), 9)]));
        AssertFlagged(Enumerable.Range(540, 300), FailedChecks.AgainstSatellite, Day(Variables.Ghi, Covered), maps);
    }

    [Fact]
    public void Low_power_under_a_bright_sky_convicts_nobody() => AssertFlagged([], FailedChecks.None,
        InOrder(Day(Variables.Ghi, Clear), Day(Variables.PowerKw, minute => 0.5 * Covered(minute))));

    [Fact]
    public void The_engine_withdraws_a_spike()
    {
        double ForecastAfter(double peak)
        {
            var site = new SimulatedSite(Paris, SimulatedSite.Hourly("persistence"));
            foreach (var row in Day(Variables.Ghi, minute => (minute == Noon - 3 ? peak : 0.3) * Clear(minute))[..Noon])
                Assert.Equal(FailedChecks.None, site.Engine.Observe(row));
            return site.GhiIndexAt(June.AddHours(12), 0).Mean;
        }

        Assert.Equal(ForecastAfter(peak: 0.3), ForecastAfter(peak: 1), 0.001);
    }

    [Fact]
    public void A_withdrawn_row_leaves_no_trace()
    {
        var series = new MeasuredSeries(_sky.ClearGhi);
        foreach (var (minute, index) in new[] { (Noon, 0.4), (Noon + 1, 1.2), (Noon + 5, 0.9) })
            series.Add(PeriodOf(minute), index * _sky.ClearGhi.Mean(PeriodOf(minute)));
        foreach (var (minute, index) in new[] { (Noon + 1, 1.2), (Noon + 5, 0.9) })
            series.Withdraw(PeriodOf(minute), index * _sky.ClearGhi.Mean(PeriodOf(minute)));

        Assert.Equal(0.4, series.IndexOver(new(PeriodOf(Noon).Start, PeriodOf(Noon + 9).End)), 1e-5);
        Assert.Equal(0.4, series.LatestDaylight!.Value.Index, 1e-5);
    }

    private static Period PeriodOf(int minute) => Period.Of(new(June.AddMinutes(minute), June.AddMinutes(minute + 1)));

    private static List<Measurement> Day(string variable, Func<int, double> valueAt, string sensor = "mast") =>
    [
        .. Enumerable.Range(0, 1440).Select(minute =>
            new Measurement(sensor, variable, new(June.AddMinutes(minute), June.AddMinutes(minute + 1)), valueAt(minute))),
    ];

    private static List<Measurement> InOrder(params List<Measurement>[] series) =>
        [.. series.SelectMany(rows => rows).OrderBy(row => row.Interval.End)];

    private static IEnumerable<int> Where(List<Measurement> rows, Func<string, bool> isVariable, int from, int to) =>
        Enumerable.Range(0, rows.Count).Where(i =>
            isVariable(rows[i].Variable) && (rows[i].Interval.Start - June).TotalMinutes is var at && at >= from && at < to);

    private static void AssertFlagged(
        IEnumerable<int> positions, FailedChecks expected, List<Measurement> rows, IEnumerable<SatelliteProduct>? maps = null)
    {
        var flags = QualityReview.Of(Paris, rows, maps).Flags;
        Assert.Equal(positions, Enumerable.Range(0, rows.Count).Where(i => flags[i] != FailedChecks.None));
        Assert.All(positions, i => Assert.Equal(expected, flags[i] & expected));
    }

    private double Covered(int minute) => (minute is >= 540 and < 840 ? 0.15 : 1) * Clear(minute);

    /// <summary>From the sun of that very minute, since the engine's table has steps of five.</summary>
    private double Clear(int minute)
    {
        var sun = Physics.SolarPosition.At(_sky.Sun.Location, June.AddMinutes(minute + 0.5));
        return sun.IsUp ? Physics.ClearSky.Esra(sun, 100, 3.5).GhiWm2 : 0;
    }
}
