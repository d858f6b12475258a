using System.Globalization;
using SolarEdge.Feeds.Files;
using SolarEdge.Feeds.NetCdf;
using SolarEdge.Feeds.Runs;
using SolarEdge.Forecasting;
using SolarEdge.Forecasting.Model;
using SolarEdge.Formats;
using SolarEdge.Physics;

namespace SolarEdge.Feeds.Tests.Gridded;

/// <summary>Makes simulated files with the libraries' own tools, and reads them as a feed would.</summary>
internal static class GridFiles
{
    /// <summary>Three by three points, from 49 to 47 north and from 1 to 3 east, for a run at 06:00 on a June day.</summary>
    public const string SmallGrid = """
        set Ni=3; set Nj=3; set iDirectionIncrementInDegrees=1; set jDirectionIncrementInDegrees=1;
        set latitudeOfFirstGridPointInDegrees=49; set latitudeOfLastGridPointInDegrees=47;
        set longitudeOfFirstGridPointInDegrees=1; set longitudeOfLastGridPointInDegrees=3;
        set dataDate=20200601; set dataTime=600; set bitsPerValue=24;
        """;

    public static readonly FeedSite Paris = At(48, 2);
    public static readonly DateTimeOffset Run = new(2020, 6, 1, 6, 0, 0, TimeSpan.Zero);

    public static FeedSite At(double latitudeDeg, double longitudeDeg) =>
        new(FormattableString.Invariant($"at{latitudeDeg}_{longitudeDeg}"), new Location(latitudeDeg, longitudeDeg));

    public static async Task<string> ToolAsync(string program, params string[] arguments)
    {
        using var tool = ChildProcess.Start(program, arguments);
        Assert.True(await tool.WaitForExitAsync() == 0, tool.Output);
        return tool.Output;
    }

    public static double[] Numbers(string text) => [.. text.Split([' ', '\n', ','], StringSplitOptions.RemoveEmptyEntries)
        .Select(word => word == "_" ? double.NaN : double.Parse(word, CultureInfo.InvariantCulture))];

    public static string List(IEnumerable<double> values) =>
        string.Join(',', values.Select(value => value.ToString("0.0#####", CultureInfo.InvariantCulture)));

    /// <summary>Rules for one GRIB 2 message. A single value stands for all nine points.</summary>
    /// <param name="parameter">Category and number, as "4.7".</param>
    public static string Field(
        string parameter, string stepType, string steps, double[] values, int? member = null, int heightM = 0)
    {
        int template = (stepType == "instant" ? 0 : 8) + (member is null ? 0 : stepType == "instant" ? 1 : 3);
        return $$"""
            if (productDefinitionTemplateNumber != {{template}}) { set productDefinitionTemplateNumber={{template}}; }
            {{(member is null ? "" : $"set perturbationNumber={member};")}}
            set parameterCategory={{parameter.Split('.')[0]}}; set parameterNumber={{parameter.Split('.')[1]}};
            {{(heightM == 0 ? "set typeOfFirstFixedSurface=1;" : $"set typeOfFirstFixedSurface=103; set level={heightM};")}}
            {{(stepType == "instant" ? "" : $"set typeOfStatisticalProcessing={(stepType == "avg" ? 0 : 1)};")}}
            {{(steps.EndsWith('m') ? "set stepUnits=0; set indicatorOfUnitOfTimeRange=0;" : "")}}
            set stepRange="{{steps.TrimEnd('m')}}"; set bitsPerValue=24;
            set values={{{List(values.Length == 1 ? Enumerable.Repeat(values[0], 9) : values)}}}; write;
            """;
    }

    public static async Task<string> GribAsync(this ScratchFolder folder, string name, string rules, string sample = "GRIB2")
    {
        string samples = (await ToolAsync("codes_info", "-s")).Trim();
        await ToolAsync("grib_filter", "-o", folder.PathOf(name), folder.Write(".rules", rules), $"{samples}/{sample}.tmpl");
        return folder.PathOf(name);
    }

    public static async Task<string> NetCdfAsync(this ScratchFolder folder, string name, string cdl, string kind = "classic")
    {
        await ToolAsync("ncgen", "-k", kind, "-o", folder.PathOf(name), folder.Write(".cdl", $"netcdf simulated {{ {cdl} }}"));
        return folder.PathOf(name);
    }

    public static GridFileSource GribSource(string pattern, RunSettings? settings = null) =>
        GridFileSource.Grib("model", new([pattern]), settings ?? new(), TimeProvider.System);

    public static GridFileSource NetCdfSource(string pattern, MapSettings? maps = null, RunSettings? runs = null) =>
        GridFileSource.NetCdf("grid", new([pattern]), runs ?? new(), maps ?? new(), TimeProvider.System);

    public static async Task<List<FeedResult>> ResultsAsync(this IFeedSource source, params FeedSite[] sites) =>
        await source.PollAsync(sites.Length == 0 ? [Paris] : sites, TestContext.Current.CancellationToken).ToListAsync();

    /// <summary>The products of a poll without problems. Each must survive JSON, and be accepted by its site's engine.</summary>
    public static async Task<List<T>> ProductsAsync<T>(this IFeedSource source, params FeedSite[] sites) where T : Product
    {
        var results = await source.ResultsAsync(sites);
        Assert.All(results, result => Assert.True(result is FeedProduct, (result as FeedProblem)?.Message));
        foreach (var ofSite in results.Cast<FeedProduct>().GroupBy(result => result.Site))
        {
            var engine = new Engine(new Site("site", ofSite.Key.Location, TimeZoneInfo.Utc, null), new EngineOptions());
            foreach (var (_, product) in ofSite)
            {
                byte[] json = ProductJson.Write(product);
                Assert.Equal(json, ProductJson.Write(ProductJson.Parse(json)));
                Assert.Null(engine.Check(product));
            }
        }
        return [.. results.Select(result => Assert.IsType<T>(((FeedProduct)result).Product))];
    }

    public static async Task<WeatherProduct> WeatherAsync(this IFeedSource source, params FeedSite[] sites) =>
        Assert.Single(await source.ProductsAsync<WeatherProduct>(sites));

    public static async Task<string> ProblemAsync(this IFeedSource source) =>
        Assert.IsType<FeedProblem>(Assert.Single(await source.ResultsAsync())).Message;

    public static List<float> Ghi(this WeatherProduct product) => [.. product.Variables["ghi"][0]];
}
