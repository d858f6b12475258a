using SolarEdge.Feeds.OpenMeteo;
using SolarEdge.Forecasting;
using SolarEdge.Formats;

namespace SolarEdge.Configuration.Tests;

public sealed class ForecastTableTests
{
    [Theory]
    [InlineData("")]
    [InlineData("[forecast]")]
    [InlineData("[forecast]\nmethod = 'auto'\nhorizon = '3d'")]
    public void The_defaults_are_the_engine_s_and_the_feed_s(string table)
    {
        var (file, usual) = (Read($"[open_meteo]\n{table}"), new EngineOptions());

        Assert.Equal((usual.Method, usual.Horizon), (file.Forecast.Method, file.Forecast.Horizon));
        Assert.Equal(new OpenMeteoSettings().Days, file.OpenMeteo!.Days);
    }

    [Fact]
    public void Every_method_can_be_picked() =>
        Assert.All(Engine.Methods, method => Assert.Equal(method, Read($"[forecast]\nmethod = '{method}'").Forecast.Method));

    [Theory]
    [InlineData("method = 'anlog'", "Did you mean \"analog\"?")]
    [InlineData("horizon = '48h'", "need three days, so give a duration from \"72h\" to \"7d\".")]
    [InlineData("horizon = '7d1h'", "forecast.horizon is \"7d1h\". Give a duration from \"72h\" to \"7d\".")]
    [InlineData("horizon = 'a week'", "Give a duration from")]
    [InlineData("horizon = 96", "in quotes")]
    public void A_wrong_key_is_explained(string key, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read($"[forecast]\n{key}")).Message);

    [Theory]
    [InlineData("80h", "", 6, false)]
    [InlineData("7d", "", 9, false)]
    [InlineData("7d", "days = 8", 8, false)]
    [InlineData("7d", "days = 7", 7, true)]
    [InlineData("72h", "days = 2", 2, false)]
    public void Open_meteo_is_asked_for_weather_that_reaches(string horizon, string key, int days, bool warns)
    {
        var file = Read($"[open_meteo]\n{key}\n[forecast]\nhorizon = '{horizon}'");

        Assert.Equal(days, file.OpenMeteo!.Days);
        Assert.Equal(warns, file.Warnings.Any(warning => warning.Contains("has no weather. Give 9", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("eumetsat_sarah3", true)]
    [InlineData("eumetsat_lsa_saf_msg", false)]
    public void A_satellite_that_is_days_late_draws_a_warning(string model, bool warns) => Assert.Equal(
        warns,
        Read($"[open_meteo]\nsatellite_models = ['{model}']").Warnings
            .Any(warning => warning.Contains("two days late", StringComparison.Ordinal)));

    private static SiteFile Read(string tables) =>
        SiteFileReader.Parse($"[site]\nid = 'field'\nlatitude = 48.7\nlongitude = 2.2\n{tables}", "site.toml");
}
