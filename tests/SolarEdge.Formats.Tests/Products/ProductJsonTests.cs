using System.Text.Json.Nodes;
using CsCheck;
using SolarEdge.Forecasting.Model;
using static SolarEdge.Formats.Tests.Samples;

namespace SolarEdge.Formats.Tests;

public class ProductJsonTests
{
    [Fact]
    public void Reads_a_weather_product()
    {
        var weather = Assert.IsType<WeatherProduct>(ProductJson.Parse(Utf8(Weather)));

        Assert.Equal(("gefs", Noon.AddHours(-12), Noon.AddHours(-6)), (weather.Source, weather.Run, weather.Available));
        Assert.Equal((Noon, TimeSpan.FromHours(1)), (weather.Start, weather.Step));
        Assert.Equal([[310, 420], [280, float.NaN]], weather.Variables["ghi"]);
        Assert.Equal([[18.2f, 19.5f]], weather.Variables["temp_air"]);
        Assert.Equal((1, 2, 0.25), (weather.Cells!.Rows, weather.Cells.Columns, weather.Cells.StepDeg));
        Assert.Equal([305, 425], weather.Cells.Ghi[1]);
    }

    [Fact]
    public void Reads_a_satellite_product()
    {
        string json = Satellite.Replace("\"ghi\"", "\"reflectance\",\"satellite_longitude\":-75.2");
        var map = Assert.IsType<SatelliteProduct>(ProductJson.Parse(Utf8(json)));

        Assert.Equal((Noon, Noon.AddMinutes(15), SatelliteQuantity.Reflectance), (map.Time, map.Available, map.Quantity));
        Assert.Equal(new MapGrid(48.2, 1.7, 0.05, 1, 3), map.Grid);
        Assert.Equal([512, float.NaN, 498.5f], map.Values);
        Assert.Equal(-75.2, map.SatelliteLongitudeDeg);
    }

    [Theory, InlineData(Weather), InlineData(Satellite)]
    public void Writes_what_it_read_whatever_the_key_order_compression_or_extra_keys(string json)
    {
        var original = JsonNode.Parse(json)!.AsObject();
        var reversed = new JsonObject(original.Reverse().Select(pair => KeyValuePair.Create(pair.Key, pair.Value?.DeepClone())))
        {
            ["note"] = new JsonObject { ["source"] = "ignored" },
        };

        byte[] written = ProductJson.Write(ProductJson.Parse(Gzip(Utf8("\ufeff" + reversed.ToJsonString()))));

        Assert.True(JsonNode.DeepEquals(original, JsonNode.Parse(written)));
    }

    [Fact]
    public void A_live_arrival_replaces_available_which_only_a_replay_needs()
    {
        byte[] without = Utf8(Weather.Replace("\"available\"", "\"other\""));

        Assert.Equal(Noon, ProductJson.Parse(Utf8(Weather), Noon).Available);
        Assert.Equal(Noon, ProductJson.Parse(without, Noon).Available);
        Assert.Contains("\"available\" is missing", Refusal(without));
    }

    [Theory]
    [InlineData(Weather, "\"schema\":1", "\"schema\":2", "the only schema")]
    [InlineData(Weather, "\"weather\"", "\"wether\"", "Did you mean \"weather\"?")]
    [InlineData(Weather, "gefs", "gefs/#", "not a valid name")]
    [InlineData(Weather, "gefs", "a\\nb", "\"a\\u000ab\"")]
    [InlineData(Weather, "gefs", "\\ud800", "UTF-8")]
    [InlineData(Weather, "12:00:00Z", "12:00:00", "with its zone")]
    [InlineData(Weather, "2020-06-01T12", "9999-12-31T12", "1970 to 2199")]
    [InlineData(Weather, ":60", ":0", "from 1 to 1440")]
    [InlineData(Weather, ":60", ":60,\"step_minutes\":15", "appears twice")]
    [InlineData(Weather, "[280,null]", "[280]", "2 steps in member 0 but 1 in member 1")]
    [InlineData(Weather, "[18.2,19.5]", "[18.2]", "\"temp_air\" has 1 steps but \"ghi\" has 2")]
    [InlineData(Weather, "[[18.2,19.5]]", "[18.2,19.5]", "for each member")]
    [InlineData(Weather, "[[18.2,19.5]]", "[]", "is empty")]
    [InlineData(Weather, "{\"ghi\"", "{\"GHI\"", "neither")]
    [InlineData(Weather, "310", "\"310\"", "finite numbers")]
    [InlineData(Weather, "310", "1e99", "finite numbers")]
    [InlineData(Weather, "310", "NaN", "not valid JSON")]
    [InlineData(Weather, "\"rows\":1", "\"rows\":3", "2 series for 3 by 2 cells")]
    [InlineData(Weather, "]]}}", "]]}}{}", "not valid JSON")]
    [InlineData(Satellite, "512,", "", "2 pixels but the grid is 1 by 3")]
    [InlineData(Satellite, "\"rows\":1", "\"rows\":513", "from 1 to 512")]
    [InlineData(Satellite, "\"ghi\"", "\"reflectance\"", "\"satellite_longitude\" is missing")]
    public void Names_what_is_wrong(string json, string part, string replacement, string expected) =>
        Assert.Contains(expected, Refusal(Utf8(json.Replace(part, replacement))));

    [Theory]
    [InlineData(ProductJson.MaxMembers, 1, ProductJson.MaxMembers + 1, 1)]
    [InlineData(1, ProductJson.MaxSteps, 1, ProductJson.MaxSteps + 1)]
    public void Takes_the_limit_and_no_more(int members, int steps, int tooManyMembers, int tooManySteps)
    {
        Assert.Equal(members, ((WeatherProduct)ProductJson.Parse(Sized(members, steps))).Variables["ghi"].Length);
        Assert.Contains("more than", Refusal(Sized(tooManyMembers, tooManySteps)));

        static byte[] Sized(int members, int steps) => ProductJson.Write(new WeatherProduct(
            "big", Noon, Noon, Noon, TimeSpan.FromHours(1),
            new Dictionary<string, float[][]> { ["ghi"] = [.. Enumerable.Repeat(new float[steps], members)] }));
    }

    [Fact]
    public void Refuses_what_is_too_large_plain_or_expanded()
    {
        byte[] large = Utf8(Weather + new string(' ', ProductJson.MaxBytes));

        Assert.Contains("larger than 8 MiB", Refusal(large));
        Assert.Contains("larger than 8 MiB", Refusal(Gzip(large)));
    }

    [Fact]
    public void Refuses_every_truncation()
    {
        foreach (byte[] whole in (byte[][])[Utf8(Weather), Gzip(Utf8(Satellite))])
        {
            for (int length = 0; length < whole.Length; length++)
                Assert.Throws<InputException>(() => ProductJson.Parse(whole.AsSpan(0, length)));
        }
    }

    [Fact]
    public void Damaged_bytes_give_a_product_or_a_refusal()
    {
        var edits = Gen.Select(Gen.Int[0, 10_000], Gen.OneOf(Gen.Byte, Gen.Char["[]{},:\"0-e"].Select(letter => (byte)letter)));
        byte[][] samples = [Utf8(Weather), Utf8(Satellite), Gzip(Utf8(Weather))];
        Gen.Select(Gen.Int[0, samples.Length - 1], edits.Array[1, 3]).Sample((sample, changes) =>
        {
            byte[] damaged = [.. samples[sample]];
            foreach (var (at, value) in changes)
                damaged[at % damaged.Length] = value;
            return Record.Exception(() => ProductJson.Parse(damaged)) is null or InputException;
        }, iter: 5000);
    }

    private static string Refusal(byte[] message) => Assert.Throws<InputException>(() => ProductJson.Parse(message)).Message;
}
