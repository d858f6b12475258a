using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Quality;
using SolarEdge.Forecasting.Tests.Support;
using static SolarEdge.Forecasting.Tests.Support.Sites;

namespace SolarEdge.Forecasting.Tests.Quality;

public class StrayValueTests
{
    private readonly SimulatedSite _site = new(Paris, SimulatedSite.Hourly("raw"));

    [Theory]
    [InlineData("ghi", 20, -31)]
    [InlineData("ghi", 13, 9.96921e36f)]
    [InlineData("ghi", 24, 1999)] // possible by day, and enough at midnight to make the times look wrong
    [InlineData("temp_air", 5, -9999)]
    [InlineData("precipitation", 5, 9999)]
    public void One_impossible_value_is_left_out_and_the_rest_of_the_run_is_used(string variable, int step, float value)
    {
        _site.Engine.Accept(_site.Product(June.AddHours(-6), (_, _) => 0.9));
        WeatherProduct run = _site.Product(June, (_, _) => 0.4);
        float[] series = variable == "ghi" ? run.Variables["ghi"][0] : new float[48];
        series[step] = value;
        run = run with { Variables = new Dictionary<string, float[][]>(run.Variables) { [variable] = [series] } };

        var used = (WeatherProduct)_site.Engine.WithoutStrays(run, out string? strays);

        Assert.Equal([.. series[..step], float.NaN, .. series[(step + 1)..]], used.Variables[variable][0]);
        Assert.Matches($"^{variable} of .* at position {step}$", strays);
        Assert.Equal(value, series[step]);
        Assert.Null(_site.Engine.Check(run));
        Assert.Null(_site.Engine.Accept(run));
        Assert.Equal(0.4, _site.GhiIndexAt(June, 11).Mean, 0.001);
    }

    [Fact]
    public void Negatives_at_dusk_in_every_member_and_a_cell_are_left_out()
    {
        WeatherProduct run = _site.Product(June, (_, _) => 0.4, members: 31);
        foreach (float[] member in run.Variables["ghi"])
            (member[20], member[44]) = (-45, -60);
        run = run with { Cells = new(1, 1, 0.25, [run.Variables["ghi"][0]]) };

        var used = (WeatherProduct)_site.Engine.WithoutStrays(run, out string? strays);

        Assert.Equal("ghi of -45 at position 20 and 63 more", strays);
        Assert.Equal(2, used.Cells!.Ghi[0].Count(float.IsNaN));
        Assert.Null(_site.Engine.Accept(run));
    }

    [Theory]
    [InlineData(3.6, 0.9, "check its unit")] // kJ/m² in the hour
    [InlineData(3.6, 0.65, "more than the sun allows")] // the same, with few values over the limit
    [InlineData(3600, 0.1, "check its unit")]
    [InlineData(-1, 0.9, "check its unit")]
    public void A_wrong_unit_is_not_taken_for_strays(double factor, double index, string reason) =>
        Assert.Contains(reason, _site.Engine.Accept(_site.Product(June, (_, _) => factor * index)));

    [Fact]
    public void Fahrenheit_is_refused_though_only_one_afternoon_shows_it_and_a_row_of_fill_values_is_not()
    {
        float[] spring = [.. Enumerable.Repeat(50f, 40), 56, 62, 66, 67, 63, 57, 52, 50];
        float[] holed = [.. Enumerable.Repeat(15f, 40), 999, 999, 999, 16, 15, 14, 13, 12];

        Assert.Null(StrayValues.RemoveFrom([spring], -90, 65));
        Assert.Equal(3, StrayValues.RemoveFrom([holed], -90, 65)![0].Count(float.IsNaN));
    }

    [Fact]
    public void The_sun_is_computed_once_for_a_step_however_many_members_peak_there()
    {
        float[][] members = [.. Enumerable.Repeat<float[]>([0, 100, 0, 100, 0], 256)];
        List<int> asked = [];

        var sifted = StrayValues.RemoveFrom(members, -30, 2200, step =>
        {
            asked.Add(step);
            return 500;
        });

        Assert.Equal(members, sifted);
        Assert.Equal([1, 3], asked);
    }

    [Fact]
    public void A_map_loses_one_pixel_and_a_sound_product_nothing()
    {
        var sound = new SatelliteProduct("sat", June, June, SatelliteQuantity.Ghi, new(48.7, 2.2, 0.05, 1, 3), [400, 410, 420]);
        var spoiled = sound with { Values = [400, -999, 420] };

        Assert.Equal([400, float.NaN, 420], ((SatelliteProduct)_site.Engine.WithoutStrays(spoiled, out _)).Values);
        Assert.Null(_site.Engine.Accept(spoiled));
        Assert.Same(sound, _site.Engine.WithoutStrays(sound, out string? strays));
        Assert.Null(strays);
    }
}
