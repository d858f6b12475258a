using SolarEdge.Forecasting.Model;
using SolarEdge.Physics;
using static SolarEdge.Feeds.Tests.Gridded.GridFiles;

namespace SolarEdge.Feeds.Tests.Gridded;

public sealed class NetCdfTests : IDisposable
{
    internal const string Satellite = """
        dimensions: time = UNLIMITED; lat = 3; lon = 3;
        variables:
            double time(time); time:units = "minutes since 2020-6-1 12:00:00";
            float lat(lat); float lon(lon);
            short ssi(time, lat, lon); ssi:units = "W m-2"; ssi:scale_factor = 0.1f; ssi:add_offset = 100.f;
                ssi:_FillValue = -32768s; ssi:valid_range = 0s, 12000s;
        data:
            time = 0, 30; lat = 48.05, 48, 47.95; lon = 1.95, 2, 2.05;
            ssi = 7000, 8000, _, 4000, 5000, 13000, 1000, 2000, 3000, 0, 0, 0, 0, 0, 0, 0, 0, 0;
        """;

    internal const string Wrf = """
        dimensions: Time = UNLIMITED; DateStrLen = 19; south_north = 2; west_east = 2;
        variables:
            char Times(Time, DateStrLen); float XLAT(south_north, west_east); float XLONG(south_north, west_east);
            float ACSWDNB(Time, south_north, west_east); int I_ACSWDNB(Time, south_north, west_east);
            float SWDOWN(Time, south_north, west_east); float T2(Time, south_north, west_east);
            float Q2(Time, south_north, west_east); float PSFC(Time, south_north, west_east);
            :SIMULATION_START_DATE = "2020-06-01_06:00:00"; :BUCKET_J = 1.e6f; :RA_SW_PHYSICS = 4;
        data:
            Times = "2020-06-01_06:00:00", "2020-06-01_07:00:00", "2020-06-01_08:00:00";
            XLAT = 47.8, 47.9, 48.1, 48.2; XLONG = 1.9, 2.3, 1.7, 2.1;
            ACSWDNB = 0, 0, 0, 0, 360000, 720000, 720000, 80000, 160000, 160000, 160000, 160000;
            I_ACSWDNB = 0, 0, 0, 0, 0, 0, 0, 1, 2, 2, 2, 2;
            SWDOWN = 0, 0, 0, 0, 300, 300, 300, 300, 450, 450, 450, 450;
            T2 = 293.15, 293.15, 293.15, 293.15, 293.15, 293.15, 293.15, 293.15, _, _, _, _;
            Q2 = .00773, .00773, .00773, .00773, .00773, .00773, .00773, .00773, _, _, _, _;
            PSFC = 1e5, 1e5, 1e5, 1e5, 1e5, 1e5, 1e5, 1e5, _, _, _, _;
        """;

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("classic")]
    [InlineData("64-bit offset")]
    [InlineData("cdf5")]
    [InlineData("netCDF-4")]
    public async Task Maps_are_unpacked_and_run_from_south_to_north(string kind)
    {
        var source = NetCdfSource(await _folder.NetCdfAsync("map.nc", Satellite, kind), new() { RadiusDeg = 0.05 });
        var maps = await source.ProductsAsync<SatelliteProduct>(At(48.01, 1.99));
        Assert.Equal([Run.AddHours(6), Run.AddHours(6.5)], maps.Select(map => map.Time));
        Assert.Equal(Run.AddHours(6.5), maps[0].Available);
        Assert.Equal(new MapGrid(47.95, 1.95, 0.05, 3, 3), maps[0].Grid);
        Assert.Equal([200, 300, 400, 500, 600, float.NaN, 800, 900, float.NaN], maps[0].Values);
    }

    [Theory]
    [InlineData("ssi(time, lat, lon)", "ssi(time, lon, lat)", 47.95, 1.95, float.NaN)]
    [InlineData("lon = 1.95, 2, 2.05", "lon = 359.95, 0, 0.05", 47.95, -0.05, 200)]
    [InlineData("lon = 1.95, 2, 2.05", "lon = 1.95, 2, 2.05", 48.05, 1.95, 800)]
    [InlineData("0s, 12000s", "0.f, 1500.f", 48, 2.05, 1400)]
    public async Task Other_layouts_are_read(string usual, string other, double latitudeDeg, double longitudeDeg, float expected)
    {
        var source =
            NetCdfSource(await _folder.NetCdfAsync("map.nc", Satellite.Replace(usual, other)), new() { RadiusDeg = 0.05 });
        Assert.Equal(expected, (await source.ProductsAsync<SatelliteProduct>(At(latitudeDeg, longitudeDeg)))[0].Values[4]);
    }

    [Theory]
    [InlineData("seconds since 2020-06-01T14:00:00+02:00", 0)]
    [InlineData("hours since 2020-06-01 12:00:00.0 UTC", 0)]
    [InlineData("days since 2020-06-01", -12)]
    public async Task Time_units_are_understood(string units, int hoursFromNoon)
    {
        string path = await _folder.NetCdfAsync("map.nc", Satellite.Replace("minutes since 2020-6-1 12:00:00", units));
        Assert.Equal(Run.AddHours(6 + hoursFromNoon), (await NetCdfSource(path).ProductsAsync<SatelliteProduct>())[0].Time);
    }

    [Theory]
    [InlineData("ssi", "sst", "Set variable to one of: \"sst\"")]
    [InlineData("W m-2", "J m-2", "not W m-2")]
    [InlineData("minutes since", "months since", "time units")]
    [InlineData("48.05, 48, 47.95", "48.05, 47, 47.95", "out of order")]
    [InlineData("48.05, 48, 47.95", "8.05, 8, 7.95", "outside the grid")]
    [InlineData("100.f", "5000.f", "out of range")]
    public async Task A_file_that_cannot_serve_says_why(string usual, string wrong, string message) =>
        Assert.Contains(
            message, await NetCdfSource(await _folder.NetCdfAsync("map.nc", Satellite.Replace(usual, wrong))).ProblemAsync());

    [Fact]
    public async Task Scan_angles_of_a_geostationary_satellite_are_followed()
    {
        // On the equator, a place 10° from the satellite is seen at atan(R sin 10° / (R + h - R cos 10°)) = 0.030856 rad.
        string path = await _folder.NetCdfAsync("goes.nc", """
            dimensions: y = 3; x = 3; two = 2;
            variables:
                double t; t:units = "seconds since 2020-06-01 12:00:00"; t:bounds = "ends"; double ends(two);
                double x(x); double y(y); short CMI(y, x); CMI:_Unsigned = "true"; CMI:scale_factor = 1e-5;
                CMI:grid_mapping = "view";
                int view; view:grid_mapping_name = "geostationary"; view:perspective_point_height = 35786023.;
                view:longitude_of_projection_origin = -75.; view:sweep_angle_axis = "x";
            data:
                t = 0; ends = 0, 600; x = 0.030800, 0.030856, 0.030912; y = 0.000056, 0, -0.000056;
                CMI = 1000, 2000, 3000, 4000, -25536, 6000, 7000, 8000, 9000;
            """);
        var source = NetCdfSource(path, new() { Variable = "CMI", Quantity = SatelliteQuantity.Reflectance, RadiusDeg = 0.02 });
        var map = Assert.Single(await source.ProductsAsync<SatelliteProduct>(At(0, -65)));
        Assert.Equal((Run.AddMinutes(365), -75, 0.4f), (map.Time, map.SatelliteLongitudeDeg, map.Values[4]));
    }

    [Fact]
    public async Task Wrf_sums_with_buckets_are_interpolated_on_a_slanted_grid()
    {
        var product = await NetCdfSource(await _folder.NetCdfAsync("wrfout", Wrf)).WeatherAsync();
        Assert.Equal((Run, Run), (product.Run, product.Start));
        Assert.Equal([200, 400], product.Ghi());
        // At 1000 hPa, 7.73 g/kg is a vapour pressure of 12.27 hPa, which saturates air at 10 °C; at 20 °C it takes 23.37.
        Assert.Equal([20, float.NaN], product.Variables["temp_air"][0]);
        Assert.Equal(10, product.Variables["temp_dew"][0][0], 0.11);
        Assert.Equal(52.5, product.Variables["relative_humidity"][0][0], 0.11);
    }

    [Fact]
    public async Task Wrf_instants_follow_the_clear_sky_between_them()
    {
        // Half the clear sky at 09:00 and 15:00: a straight line would miss noon by over 10 %.
        double[] instants = [.. new[] { 0, 3, 9 }.SelectMany(hours => Enumerable.Repeat(
            ClearSky.Ineichen(SolarPosition.At(Paris.Location, Run.AddHours(hours)), 0, 3).GhiWm2 / 2, 4))];
        string cdl = Wrf.Replace("PHYSICS = 4", "PHYSICS = 1").Replace("_07:", "_09:").Replace("_08:", "_15:")
            .Replace("0, 0, 0, 0, 300, 300, 300, 300, 450, 450, 450, 450", List(instants));
        var product = await NetCdfSource(await _folder.NetCdfAsync("wrfout", cdl)).WeatherAsync();
        double expected = IntervalMean.Ineichen(Paris.Location, Run.AddHours(3), Run.AddHours(9), 3).GhiWm2 / 2;
        Assert.Equal(expected, product.Ghi().Single(), 0.02 * expected);
    }

    [Fact]
    public async Task A_site_beside_a_slanted_grid_is_outside()
    {
        var results = await NetCdfSource(await _folder.NetCdfAsync("wrfout", Wrf)).ResultsAsync(At(47.82, 2.28), Paris);
        Assert.Contains("outside the grid", Assert.IsType<FeedProblem>(results[0]).Message);
        Assert.Equal(Paris, Assert.IsType<FeedProduct>(results[1]).Site);
    }
}
