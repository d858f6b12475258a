using SolarEdge.Forecasting.Tests.Support;
using static SolarEdge.Forecasting.Tests.Support.SimulatedSite;
using static SolarEdge.Forecasting.Tests.Support.Sites;

namespace SolarEdge.Forecasting.Tests.Experts;

public class BaselineTests
{
    [Fact]
    public void Raw_reads_member_i_of_m_as_the_quantile_at_i_over_m_plus_one()
    {
        var site = new SimulatedSite(Paris, Hourly("raw"));
        site.Engine.Accept(site.Product(June, (_, member) => (9 - member) / 10.0, members: 9));

        var (_, low, high) = site.GhiIndexAt(June, 12);

        Assert.Equal(0.1, low, 0.001);
        Assert.Equal(0.9, high, 0.001);
    }

    [Fact]
    public void Persistence_holds_the_last_index_until_it_is_stale()
    {
        var site = new SimulatedSite(Paris, Hourly("persistence"));
        site.MeasureGhi(June.AddHours(7), 0.35);

        Assert.Equal(0.35, site.GhiIndexAt(June.AddHours(8), 4).Mean, 0.001);
        Assert.Equal(1, site.Engine.Issue(June.AddHours(12), June.AddHours(12), 1).Ghi!.Abstentions);
    }

    [Fact]
    public void Persistence_averages_two_pyranometers()
    {
        var site = new SimulatedSite(Paris, Hourly("persistence"));
        site.MeasureGhi(June.AddHours(9), 0.3);
        site.MeasureGhi(June.AddHours(9), 0.5);

        Assert.Equal(0.4, site.GhiIndexAt(June.AddHours(10), 0).Mean, 0.001);
    }

    [Fact]
    public void Peen_takes_the_same_hour_of_the_last_twenty_days()
    {
        var site = new SimulatedSite(Paris, Hourly("peen"));
        // At noon, the last twenty days have the indices 0.55, 0.56, ... 0.74.
        var now = site.Live(June, 25, time => site.MeasureGhi(time, time.Hour == 12 ? 0.5 + ((time - June).Days / 100.0) : 0.1));

        var (mean, low, high) = site.GhiIndexAt(now, 12);

        Assert.Equal(0.645, mean, 0.001);
        Assert.Equal(0.561, low, 0.001);
        Assert.Equal(0.729, high, 0.001);
    }

    [Fact]
    public void Climatology_learns_foggy_mornings()
    {
        var site = new SimulatedSite(Paris, Hourly("climatology"));
        var now = site.Live(June, 60, time => site.MeasureGhi(time, time.Hour < 12 ? 0.2 : 1));

        // The starting distribution still holds about a tenth of the weight.
        Assert.InRange(site.GhiIndexAt(now, 9).Mean, 0.2, 0.27);
        Assert.InRange(site.GhiIndexAt(now, 14).Mean, 0.95, 1);
    }

    [Fact]
    public void Anen_gives_what_followed_similar_forecasts_even_if_the_model_is_backwards()
    {
        var site = new SimulatedSite(Paris, Hourly("anen-mean"));
        var now = site.Live(June, 100, time => site.MeasureGhi(time, DailyIndex(time)), run =>
            site.Product(run, (time, _) => 1.15 - DailyIndex(time)));

        Assert.Equal(DailyIndex(now), site.GhiIndexAt(now, 12).Mean, 0.03);
    }
}
