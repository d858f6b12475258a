using SolarEdge.Forecasting.Model;
using static SolarEdge.Feeds.Tests.Gridded.GridFiles;

namespace SolarEdge.Feeds.Tests.Gridded;

public sealed class GribGridTests : IDisposable
{
    private const string Projected =
        "set Nx=5; set Ny=4; set numberOfDataPoints=20; set jScansPositively=1; set iScansNegatively=0;";
    private const string Lambert = "set gridDefinitionTemplateNumber=30;" + Projected + "set Dx=50000000; set Dy=50000000;";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Every_scanning_order_gives_the_same_site_and_cells()
    {
        string rules = SmallGrid;
        for (int mode = 0; mode < 16; mode++)
        {
            var (westwards, northwards, byColumn, alternating) =
                ((mode & 8) != 0, (mode & 4) != 0, (mode & 2) != 0, (mode & 1) != 0);
            double[] values = [.. Enumerable.Range(0, 9).Select(point =>
            {
                int line = point / 3, along = alternating && line == 1 ? 2 - (point % 3) : point % 3;
                var (i, j) = byColumn ? (line, along) : (along, line);
                return 100.0 + (10 * (westwards ? 2 - i : i)) + (100 * (northwards ? j : 2 - j));
            })];
            rules += $"""
                set scanningMode={mode << 4}; set day={mode + 1};
                set latitudeOfFirstGridPointInDegrees={(northwards ? 47 : 49)};
                set latitudeOfLastGridPointInDegrees={(northwards ? 49 : 47)};
                set longitudeOfFirstGridPointInDegrees={(westwards ? 3 : 1)};
                set longitudeOfLastGridPointInDegrees={(westwards ? 1 : 3)};
                """ + Field("4.7", "avg", "0-3", values);
        }
        var source = GribSource(await _folder.GribAsync("orders", rules), new() { CellsPerSide = 3 });
        var products = await source.ProductsAsync<WeatherProduct>(At(48.25, 1.6));
        Assert.Equal(16, products.Count);
        Assert.All(products, product =>
        {
            Assert.Equal([231], product.Ghi());
            Assert.Equal([100, 110, 120, 200, 210, 220, 300, 310, 320], product.Cells!.Ghi.Select(cell => cell[0]));
            Assert.Equal(1, product.Cells.StepDeg);
        });
    }

    [Theory]
    [InlineData(0, 240, -30, 150)]
    [InlineData(180, 60, 150, 150)]
    [InlineData(359, 1, -0.5, 150)]
    [InlineData(359, 1, 0.5, 250)]
    public async Task Longitudes_wrap(int firstDeg, int lastDeg, double siteDeg, float expected)
    {
        string path = await _folder.GribAsync("wrap", SmallGrid
            + $"set longitudeOfFirstGridPointInDegrees={firstDeg}; set longitudeOfLastGridPointInDegrees={lastDeg};"
            + Field("4.7", "avg", "0-6", [100, 200, 300, 100, 200, 300, 100, 200, 300]));
        var product = Assert.IsType<FeedProduct>(Assert.Single(await GribSource(path).ResultsAsync(At(48, siteDeg)))).Product;
        Assert.Equal([expected], ((WeatherProduct)product).Ghi());
    }

    [Fact]
    public async Task A_bitmap_or_the_edge_spoils_only_the_sites_there()
    {
        string path = await _folder.GribAsync("masked", SmallGrid + "set missingValue=9999; set bitmapPresent=1;"
            + Field("4.7", "avg", "0-3", [9999, 200, 200, 300, 400, 200, 200, 200, 200]));
        var results = await GribSource(path).ResultsAsync(At(48.5, 1.5), At(49, 1), At(48, -2));
        Assert.Equal([300], ((WeatherProduct)results.OfType<FeedProduct>().Single().Product).Ghi());
        Assert.Collection(results.OfType<FeedProblem>(),
            problem => Assert.Contains("The site at 48, -2 lies outside the grid", problem.Message),
            problem => Assert.Contains("only missing values", problem.Message));
    }

    /// <summary>The field is the point's number, so a site put where ecCodes says a point is must get that number.</summary>
    [Theory]
    [InlineData("GRIB2", 20, Lambert + "set Latin1=33000000; set Latin2=45000000; set LaD=33000000; set LoV=262500000;"
        + "set latitudeOfFirstGridPoint=35000000; set longitudeOfFirstGridPoint=250000000;")]
    [InlineData("GRIB2", 20, Lambert + "set shapeOfTheEarth=5; set Latin1=50000000; set Latin2=50000000; set LaD=50000000;"
        + "set LoV=10000000; set latitudeOfFirstGridPoint=45000000; set longitudeOfFirstGridPoint=359000000;")]
    [InlineData("GRIB2", 20, "set gridDefinitionTemplateNumber=20;" + Projected + "set Dx=50000000; set Dy=50000000;"
        + "set projectionCentreFlag=0; set orientationOfTheGrid=249000000; set latitudeOfFirstGridPoint=45000000;"
        + "set LaD=60000000; set longitudeOfFirstGridPoint=230000000;")]
    [InlineData("GRIB2", 20, "set gridDefinitionTemplateNumber=10;" + Projected + "set Di=50000000; set Dj=50000000;"
        + "set LaD=20000000; set orientationOfTheGrid=0;"
        + "set latitudeOfFirstGridPoint=18000000; set longitudeOfFirstGridPoint=198000000;")]
    [InlineData("rotated_ll_sfc_grib2", 496, "set latitudeOfSouthernPoleInDegrees=-40; set longitudeOfSouthernPoleInDegrees=10;")]
    [InlineData("rotated_ll_sfc_grib1", 496, "set latitudeOfSouthernPoleInDegrees=-40; set longitudeOfSouthernPoleInDegrees=10;")]
    [InlineData("regular_gg_sfc_grib2", 8192, "")]
    [InlineData("reduced_gg_pl_32_grib2", 6114, "")]
    [InlineData("reduced_gg_pl_32_grib1", 6114, "set indicatorOfTypeOfLevel=1;")]
    public async Task Points_lie_where_ecCodes_puts_them(string sample, int count, string geometry)
    {
        double[] values = [.. Enumerable.Range(0, count).Select(point => 100.0 + (point % 997))];
        string path = await _folder.GribAsync("grid", geometry + (sample.EndsWith('2') ? Field("4.7", "avg", "0-1", values)
            : "set indicatorOfParameter=169; set P1=1; set bitsPerValue=24;"
                + $"set values={{{List(values.Select(v => v * 3600))}}}; write;"),
            sample);
        string table = await ToolAsync("grib_get_data", "-L", "%.6f %.6f", path);
        double[][] points = [.. Numbers(table[table.IndexOf('\n')..]).Chunk(3)];
        int[] chosen = [.. Enumerable.Range(0, 20).Select(i => i * (count - 1) / 19)];

        var results = await GribSource(path).ResultsAsync(
            [.. chosen.Select(i => At(points[i][0], Math.IEEERemainder(points[i][1], 360)))]);

        Assert.Empty(results.OfType<FeedProblem>().Select(problem => problem.Message));
        Assert.Equal(chosen.Select(i => values[i]),
            results.Select(result => (double)((WeatherProduct)((FeedProduct)result).Product).Ghi()[0]),
                (a, b) => Math.Abs(a - b) < 0.3);
    }

    [Fact]
    public async Task An_unstructured_grid_is_refused_with_a_remedy()
    {
        string path = await _folder.GribAsync("icon", SmallGrid + Field("4.7", "avg", "0-3", [200]).Replace("write;", "")
            + "set gridDefinitionTemplateNumber=101; write;");
        Assert.Matches("unstructured.*regrid", await GribSource(path).ProblemAsync());
    }
}
