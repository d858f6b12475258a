using System.Text.RegularExpressions;
using SolarEdge.Forecasting.Model;
using static SolarEdge.Feeds.Tests.Gridded.GridFiles;

namespace SolarEdge.Feeds.Tests.Gridded;

/// <summary>Files of real producers, against what grib_get and ncdump read in them.</summary>
public sealed class RealFileTests
{
    [Fact]
    public async Task Gfs_is_interpolated_across_the_prime_meridian()
    {
        string path = SharedData.PathOf("samples/grib/test_NOAAS3_HRES-GFS_dswrf-dlwrf_20250129T06_S27.grib");
        double west = (await NearestAsync(path, "dswrf", "6,359"))[0], east = (await NearestAsync(path, "dswrf", "6,0"))[0];
        var product = await GribSource(path).WeatherAsync(At(6, -0.25));
        Assert.Equal((0.25 * west) + (0.75 * east), product.Ghi().Single(), 0.06);
        Assert.Equal((product.Run.AddHours(24), 3), (product.Start, product.Step.TotalHours));
    }

    [Fact]
    public async Task The_mean_of_gefs_is_found_among_other_fields()
    {
        string path = SharedData.PathOf("samples/grib/geavg.t06z.pgrb2a.0p50.f006");
        var product = await GribSource(path).WeatherAsync(At(48.5, 2));
        Assert.Equal((await NearestAsync(path, "dswrf", "48.5,2"))[0], product.Ghi().Single(), 0.06);
        Assert.Equal((await NearestAsync(path, "tcc", "48.5,2"))[0], product.Variables["cloud_cover"][0].Single(), 0.06);
        Assert.Equal((await NearestAsync(path, "tp", "48.5,2"))[0], product.Variables["precipitation"][0].Single(), 0.006);
    }

    [Fact]
    public async Task Hourly_sums_in_edition_1_give_a_product_for_each_run()
    {
        string path = SharedData.PathOf("samples/grib/N51_5W6_5S51_0E9_0-20250601-20250604.grib");
        var products = await GribSource(path).ProductsAsync<WeatherProduct>(At(51.25, 7.5));
        double[] global = await NearestAsync(path, "ssrd", "51.25,7.5"), direct = await NearestAsync(path, "fdir", "51.25,7.5");
        Assert.Equal(9, products.Count);
        Assert.Equal(global.Select(joules => joules / 3600), Joined("ghi"), Close);
        Assert.Equal(global.Zip(direct, (all, beam) => (all - beam) / 3600), Joined("dhi"), Close);

        IEnumerable<double> Joined(string name) => products.SelectMany(p => p.Variables[name][0]).Select(value => (double)value);

        static bool Close(double a, double b) => Math.Abs(a - b) < 0.11;
    }

    [Fact]
    public async Task Sarah_maps_hold_the_pixels_of_the_file()
    {
        string path = SharedData.PathOf("samples/netcdf/SARAH-SIS.nc");
        double[] all = await DumpAsync(path, "SIS");
        var maps = await NetCdfSource(path).ProductsAsync<SatelliteProduct>(At(50.51, 6.24));
        Assert.Equal(48, maps.Count);
        Assert.Equal(new DateTimeOffset(2015, 1, 1, 12, 0, 0, TimeSpan.Zero), maps[24].Time);
        Assert.Equal(new MapGrid(49.5, 5.25, 0.05, 41, 41), maps[24].Grid);
        Assert.Equal(
            Enumerable.Range(0, 48 * 41 * 41)
                .Select(i => (float)all[(((i / 1681 * 61) + 10 + (i / 41 % 41)) * 51) + 5 + (i % 41)]),
            maps.SelectMany(map => map.Values));
    }

    [Fact]
    public async Task Wrf_is_read_at_one_of_its_points()
    {
        const int Point = 43, Points = 80;
        string path = SharedData.PathOf("samples/netcdf/wrf_d01_allvars_cropped.nc");
        var site = At((await DumpAsync(path, "XLAT"))[Point], (await DumpAsync(path, "XLONG"))[Point]);
        double[] tempK = await DumpAsync(path, "T2"), instants = await DumpAsync(path, "SWDOWN");
        var product = await NetCdfSource(path, runs: new() { CellsPerSide = 3 }).WeatherAsync(site);
        Assert.Equal(new DateTimeOffset(2005, 9, 20, 12, 0, 0, TimeSpan.Zero), product.Run);
        Assert.Equal((product.Run.AddHours(12), 3), (product.Start, product.Ghi().Count));
        for (int step = 0, at = Point; step < 3; step++, at += Points)
        {
            Assert.Equal(((tempK[at] + tempK[at + Points]) / 2) - 273.15, product.Variables["temp_air"][0][step], 0.06);
            Assert.InRange(product.Ghi()[step] / ((instants[at] + instants[at + Points]) / 2), 0.9, 1.1);
        }
        Assert.Equal(product.Ghi(), product.Cells!.Ghi[4]);
        Assert.Equal(0.27, product.Cells.StepDeg, 0.001);
    }

    /// <summary>Later releases of ecCodes call DSWRF "sdswrf".</summary>
    private static async Task<double[]> NearestAsync(string path, string name, string place) =>
        Numbers(await ToolAsync("grib_get", "-F", "%.4f", "-w", $"shortName={name}/s{name}", "-l", $"{place},1", path));

    private static async Task<double[]> DumpAsync(string path, string name) =>
        Numbers(Regex.Match(await ToolAsync("ncdump", "-v", name, path), $"\n {name} =([^;]*);").Groups[1].Value);
}
