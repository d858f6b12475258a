using System.Text;
using CsCheck;
using SolarEdge.Forecasting.Model;
using static SolarEdge.Formats.Tests.Samples;

namespace SolarEdge.Formats.Tests;

public class ForecastWritingTests
{
    private static readonly Forecast Example = new(
        "north-field", Noon.AddSeconds(190.4), Noon, TimeSpan.FromMinutes(15), [1 / 3.0, 2 / 3.0],
        new ForecastSeries([612.38f, 0], [[500, 0], [700.05f, 0]]),
        new ForecastSeries([2.00509f, 0], [[0.0123f, 0], [4.6f, 0]]),
        [new("gefs", TimeSpan.FromMinutes(363.5), InputState.Fresh), new("mast", null, InputState.Missing)]);

    private static readonly string Json = """
        {"schema":1,"site":"north-field","issued":"2020-06-01T12:03:10Z","start":"2020-06-01T12:00:00Z","step_minutes":15,
        "levels":[0.333333,0.666667],
        "ghi":{"mean":[612.3,0],"quantiles":[[500,0],[700,0]]},
        "power_kw":{"mean":[2.005,0],"quantiles":[[0.0123,0],[4.6,0]]},
        "inputs":[{"source":"gefs","age_minutes":363,"state":"fresh"},{"source":"mast","age_minutes":null,"state":"missing"}]}
        """.ReplaceLineEndings("");

    [Fact]
    public void Writes_the_message() => Assert.Equal(Json, Encoding.UTF8.GetString(ForecastJson.Write(Example)));

    [Fact]
    public void A_message_is_unchanged_by_reading_and_writing_it() =>
        Assert.Equal(Json, Encoding.UTF8.GetString(ForecastJson.Write(ForecastJson.Parse(Utf8(Json)))));

    [Fact]
    public void A_site_without_a_plant_has_no_power() =>
        Assert.Null(ForecastJson.Parse(ForecastJson.Write(Example with { PowerKw = null })).PowerKw);

    [Theory, InlineData("[612.3,0]", "[612.3]"), InlineData("fresh", "new"), InlineData("\"site\"", "\"place\""),
        InlineData("}]}", "")]
    public void Refuses_a_message_of_the_wrong_shape(string part, string replacement) =>
        Assert.Throws<InputException>(() => ForecastJson.Parse(Utf8(Json.Replace(part, replacement))));

    [Fact]
    public void Writes_a_row_for_each_step_under_one_header()
    {
        var text = new StringWriter();
        var rows = new ForecastCsvWriter(text, fullScale: 4.6);
        rows.Write(Example, Example.PowerKw!);
        rows.Write(Example with { Issued = Noon }, new ForecastSeries([1], [[0.5f], [4]]));

        Assert.Equal("""
            issued,start,end,mean,q0.333333,q0.666667
            2020-06-01T12:03:10Z,2020-06-01T12:00:00Z,2020-06-01T12:15:00Z,2.00509,0.0123,4.6
            2020-06-01T12:03:10Z,2020-06-01T12:15:00Z,2020-06-01T12:30:00Z,0,0,0
            2020-06-01T12:00:00Z,2020-06-01T12:00:00Z,2020-06-01T12:15:00Z,1,0.5,4

            """, text.ToString());
    }

    [Fact]
    public void A_value_at_the_inverters_limit_is_never_written_above_it() => Gen.Int[10, 999_999].Sample(watts =>
    {
        double limitKw = watts / 1000.0;
        return Precision.For(limitKw, 6).Cut((float)limitKw) == limitKw
            && Precision.For(limitKw, 4).Cut((float)limitKw) <= limitKw;
    }, iter: 10_000);
}
