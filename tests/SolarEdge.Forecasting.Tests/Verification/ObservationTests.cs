using SolarEdge.Forecasting.Verification;
using static SolarEdge.Forecasting.Tests.Verification.Bench;

namespace SolarEdge.Forecasting.Tests.Verification;

public sealed class ObservationTests
{
    [Fact]
    public void Rows_of_any_length_are_averaged_by_time() =>
        Assert.Equal(500, Measured((Hours(10.25, 0.75), 600), (Hours(10, 0.25), 200)).MeanOver(Hours(10)));

    [Fact]
    public void Two_sensors_are_averaged_but_cover_no_more_than_one()
    {
        var observed = Measured((Hours(10, 0.5), 400), (Hours(10, 0.5), 500));

        Assert.Equal(450, observed.MeanOver(Hours(10, 0.5)));
        Assert.Null(observed.MeanOver(Hours(10)));
    }

    [Fact]
    public void A_small_gap_and_missing_nights_follow_the_clear_sky()
    {
        var observed = Measured(
            Enumerable.Range(3, 18).Where(hour => hour != 12).Select(hour => (Hours(hour), Clear(Hours(hour)) / 2)));

        Assert.Equal(Clear(Hours(0, 24)) / 2, observed.MeanOver(Hours(0, 24))!.Value, 1e-6);
        Assert.Null(observed.MeanOver(Hours(10, 3)));
    }

    [Fact]
    public void Parts_of_a_long_row_keep_its_energy_and_are_counted()
    {
        var observed = Measured((Hours(6, 2), 300));
        double first = observed.MeanOver(Hours(6))!.Value, second = observed.MeanOver(Hours(7))!.Value;

        Assert.True(first < second);
        Assert.Equal(600, first + second, 1e-6);
        Assert.Equal(1, Verify(observed, [Row(0, 6, 300)]).Rows.Interpolated);
    }

    [Fact]
    public void Persistence_carries_the_last_index_known_at_the_issue()
    {
        var observed = Measured((Hours(9), 0.5 * Clear(Hours(9))), (Hours(10), 700), (Hours(13), 0.8 * Clear(Hours(13))));

        var skill = Verify(observed, [Row(10.9, 13, 0.7 * Clear(Hours(13)))], reference: new PersistenceReference(observed))
            .Overall!.Skill!;

        Assert.Equal(0.3 * Clear(Hours(13)), skill.Mae.Reference, 1e-6);
        Assert.Equal(2 / 3.0, skill.Rmse.Skill.Value, 1e-6);
    }

    [Fact]
    public void Climatology_takes_only_the_days_known_at_the_issue()
    {
        double[] indices = [0.2, 0.4, 0.6, 0.8, 1.0, 0.05, 0.9];
        var observed = Measured(indices.Select((index, day) => (Hours((24 * day) + 11), index * Clear(Hours((24 * day) + 11)))));
        const int Step = (24 * 6) + 11;

        var skill = Verify(observed, [Row(Step - 23.5, Step, 500, 400, 600)]).Overall!.Skill!;

        Assert.Equal(0.3 * Clear(Hours(Step)), skill.Mae.Reference, 1e-6);
        Assert.Equal((0.34 - 0.16) * Clear(Hours(Step)), skill.Crps!.Reference, 1e-6);
        Assert.Null(Verify(observed, [Row(Step - 47.5, Step, 500)]).Overall!.Skill);
    }

    [Fact]
    public void A_recorded_reference_gives_its_newest_forecast_issued_no_later()
    {
        var observed = Measured((Hours(10), 500), (Hours(11), 500));
        var reference = new RecordedReference("other", observed, new());
        foreach (var row in (ForecastRow[])[Row(5, 10, 700), Row(7, 10, 500), Row(1, 10, 900), Row(7, 11, 600)])
            reference.Add(row);

        var skill = Verify(observed, [Row(6, 10, 550), Row(6, 11, 0)], reference: reference).Overall!.Skill!;

        Assert.Equal((1, 50, 200, 0.75), (skill.Rows, skill.Mae.Forecast, skill.Mae.Reference, skill.Mae.Skill.Value));
    }
}
