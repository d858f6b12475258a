using SolarEdge.Forecasting;
using SolarEdge.Forecasting.Model;
using SolarEdge.Formats;
using SolarEdge.Service.Tests;
using SolarEdge.Simulation;
using SolarEdge.Storage;
using static SolarEdge.Service.Tests.TestGateway;

namespace SolarEdge.Tests.Commands;

/// <summary>`import`, and `export`, by which its results are seen.</summary>
public sealed class ImportCommandTests : IDisposable
{
    private const string Site = "[site]\nid = \"field\"\nlatitude = 48.7\nlongitude = 2.2\naltitude_m = 156\n";
    private const string Log = "Zeit;Globalstrahlung\n01.06.2020 14:15;612,5\n01.06.2020 14:30;9000\n";
    private const string LogOptions = "--column ghi=Globalstrahlung --zone Europe/Paris --stamp end";

    private readonly ScratchFolder _folder = new();

    public ImportCommandTests() => _folder.Write("site.toml", Site + "[storage]\ndirectory = \"state\"\n");

    private string StoreDirectory => _folder.PathOf("state");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Keeps_values_with_their_flags_and_changes_nothing_when_repeated()
    {
        string[] files =
            ["--measurements", _folder.Write("log.csv", Log), "--products", _folder.Write("p", Message(Weather(300)))];

        Assert.Contains("Stored: 3. Already there: 0.", (await Run($"import {LogOptions} --sensor mast", files)).Output);
        byte[] stored = File.ReadAllBytes(Path.Combine(StoreDirectory, Store.FileName));
        Assert.Contains("Stored: 0. Already there: 3.", (await Run($"import {LogOptions} --sensor mast", files)).Output);

        Assert.Equal(stored, File.ReadAllBytes(Path.Combine(StoreDirectory, Store.FileName)));
        Assert.Equal("""
            start,end,sensor,variable,value,flag
            2020-06-01T12:00:00Z,2020-06-01T12:15:00Z,mast,ghi,612.5,ok
            2020-06-01T12:15:00Z,2020-06-01T12:30:00Z,mast,ghi,9000,physical_limit

            """, (await Run("export")).Output);
        Assert.Equal(Message(Weather(300)) + "\n", (await Run("export --what products")).Output);
    }

    [Fact]
    public async Task A_dry_run_shows_its_reading_and_makes_no_store()
    {
        var run = await Import(Log, "--dry-run");

        Assert.Contains("decimal comma", run.Output);
        Assert.Contains("each of 15m, stamped at its end", run.Output);
        Assert.Matches(@"ghi +2020-06-01T12:00:00Z +2020-06-01T12:30:00Z +2 +1 +612.5 +9000", run.Output);
        Assert.False(Directory.Exists(StoreDirectory));
    }

    [Fact]
    public async Task Another_value_for_a_stored_interval_stores_nothing_unless_it_is_to_replace()
    {
        await Import(Log);
        string before = (await Run("export")).Output, corrected = Log.Replace("9000", "630") + "01.06.2020 14:00;600\n";

        (await Import(corrected)).AssertRefused("is 630, but the store or another of the files has 9000");
        Assert.Equal(before, (await Run("export")).Output);
        Assert.Contains("Stored: 3. Already there: 0. Removed first: 2.", (await Import(corrected, "--replace")).Output);
    }

    [Theory]
    [InlineData("{")]
    [InlineData(null)]
    public async Task One_bad_product_stores_nothing_unless_it_is_to_be_skipped(string? line)
    {
        string path = _folder.Write("p", $"{Message(Weather(300))}\n{line ?? Message(Weather(-500_000, runHour: 7))}\n");

        (await Run("import --products", path)).AssertRefused("--skip-bad-products");
        Assert.Equal("", (await Run("export --what products")).Output);
        Assert.Contains("Stored: 1.", (await Run("import --skip-bad-products --products", path)).Output);
    }

    [Fact]
    public async Task Refuses_the_future_and_mistaken_options()
    {
        (await Import(Log.Replace("2020", "2190"))).AssertRefused("The files reach to 2190-06-01");
        (await Import(Log, "--unit ghi=lux")).AssertRefused("\"lux\" is no unit of ghi");
        (await Import(Log, "--column power=x")).AssertRefused("Did you mean \"power_kw\"?");
        (await Run("import --measurements a.csv --zoen UTC")).AssertRefused("\"--zoen\" is not an option");
        (await Run("verify --zone UTC")).AssertRefused("Name one with --measurements");
    }

    [Fact]
    public async Task Says_what_to_do_about_a_running_service()
    {
        using var service = Store.Open(StoreDirectory);

        var run = await Import(Log);

        Assert.Equal(1, run.Status);
        Assert.Contains("nothing was imported. Stop it", run.Error);
        Assert.Equal(0, (await Import(Log, "--dry-run")).Status);
    }

    [Fact]
    public async Task An_imported_history_makes_a_new_gateway_start_out_trained()
    {
        await using var gateway = new TestGateway();
        var site = gateway.SiteFile.Site;
        _folder.Write("site.toml", $"{Site}[storage]\ndirectory = '{gateway.SiteFile.Storage.Directory}'\n");
        var sky = new SimulatedSky(site.Location, seed: 1);
        var (trained, untrained) = (new Engine(site, new EngineOptions()), new Engine(site, new EngineOptions()));
        string log = "Zeit;Globalstrahlung\n";
        for (var end = Noon.AddDays(-25); end <= Noon.AddDays(-4); end = end.AddMinutes(15))
        {
            // A simulated site under far more cloud than a new gateway expects.
            double ghi = Math.Round(0.4 * sky.GhiWm2(end.AddMinutes(-7.5)));
            log += $"{end.AddHours(2):dd.MM.yyyy HH:mm};{ghi}\n";
            trained.Observe(new Measurement(MeasurementCsv.Sensor, Variables.Ghi, new(end.AddMinutes(-15), end), ghi));
        }

        Assert.Equal(0, (await Import(log)).Status);
        await gateway.StartAsync();
        await gateway.WaitUntilAsync(() => gateway.Logged("whole stored history"));

        var now = gateway.Clock.GetUtcNow();
        Assert.Equal(ForecastJson.Write(trained.Issue(now, Noon, 289)), ForecastJson.Write(gateway.Latest));
        Assert.InRange(gateway.Latest.Ghi!.Mean.Sum() / untrained.Issue(now, Noon, 289).Ghi!.Mean.Sum(), 0.2, 0.8);
    }

    [Fact]
    public async Task What_is_exported_is_read_again_by_import_backtest_and_verify()
    {
        const string Backtest = "backtest --from 2020-06-01T12:30:00Z --to 2020-06-01T13:00:00Z --horizon 1h";
        await Import(Log);
        await using var gateway = new TestGateway();
        using (var store = Store.Open(StoreDirectory))
            store.Add(new Engine(gateway.SiteFile.Site, new EngineOptions()).Issue(Noon, Noon, 4));
        string measurements = _folder.PathOf("m.csv.gz"), forecasts = _folder.PathOf("f.csv");
        await Run("export --out", measurements);
        await Run("export --what forecasts --out", forecasts);

        Assert.Contains("Stored: 0. Already there: 2.", (await Run("import --measurements", measurements)).Output);
        var original = await Run($"{Backtest} {LogOptions} --measurements", _folder.PathOf("log.csv"));
        Assert.Equal((0, original.Output), (original.Status, (await Run($"{Backtest} --measurements", measurements)).Output));
        Assert.Equal(5, File.ReadAllLines(forecasts).Length);
        Assert.Equal(0, (await Run("verify --measurements", measurements, "--forecasts", forecasts)).Status);
        (await Run("export --out", Path.Combine(StoreDirectory, Store.FileName))).AssertRefused("is also an input");
    }

    [Fact]
    public async Task Qc_takes_the_same_options_and_its_result_can_be_imported()
    {
        string flagged = _folder.PathOf("flags.csv");
        await Run($"qc {LogOptions} --measurements", _folder.Write("log.csv", Log), "--out", flagged);

        Assert.Equal("2020-06-01T12:00:00Z,2020-06-01T12:15:00Z,ghi,612.5,ok", File.ReadAllLines(flagged)[1]);
        Assert.Contains("Stored: 2.", (await Run("import --measurements", flagged)).Output);
    }

    [Fact]
    public async Task Inverters_that_would_be_averaged_are_pointed_out()
    {
        const string Noon = "2020-06-01T12:00:00Z,2020-06-01T12:15:00Z", Later = "2020-06-01T12:15:00Z,2020-06-01T12:30:00Z";
        const string Warning = "\"one\" and \"two\" give power_kw for the same time";
        Task<Invocation> Power(string sensor, string row) =>
            Run($"import --sensor {sensor} --measurements", _folder.Write("p.csv", $"start,end,power_kw\n{row}\n"));
        string both = _folder.Write("b.csv", $"start,end,sensor,variable,value\n{Noon},one,power_kw,5\n{Noon},two,power_kw,6\n");

        Assert.Equal("", (await Power("one", $"{Noon},5")).Error);
        Assert.Equal("", (await Power("successor", $"{Later},5")).Error);
        (await Power("one", $"{Noon},6")).AssertRefused("To add up inverters");
        Assert.Contains(Warning, (await Power("two", $"{Noon},6")).Error);
        Assert.Contains(Warning, (await Run("import --dry-run --measurements", both)).Error);
    }

    [Fact]
    public async Task Each_inverters_column_is_kept_under_its_title_and_survives_an_export()
    {
        const string Noon = "2020-06-01T12:00:00Z,2020-06-01T12:15:00Z";
        _folder.Write("site.toml", Site + "[[inverter]]\nid = 'Barn-1'\nac_kw = 9\n"
            + "[[array]]\nid = 'a'\ninverter = 'Barn-1'\ndc_kw = 9\ntilt_deg = 9\nazimuth_deg = 180\n");
        string log = _folder.Write("i.csv", $"start,end,Barn-1 (W),shed (W)\n{Noon},4000,90000\n");

        var run = await Run("import --column inverter_kw=#3 --column inverter_kw=#4 --measurements", log);
        string exported = (await Run("export --variable inverter_kw")).Output;

        Assert.Contains("No [[inverter]] has the id \"shed\"", run.Error);
        Assert.DoesNotContain("Barn-1", run.Error);
        Assert.EndsWith($"{Noon},Barn-1,inverter_kw,4,ok\n{Noon},shed,inverter_kw,90,physical_limit\n", exported);
        Assert.Contains("Already there: 2.", (await Run("import --measurements", _folder.Write("e.csv", exported))).Output);
    }

    private Task<Invocation> Import(string text, string options = "") =>
        Run($"import {LogOptions} {options} --measurements", _folder.Write("log.csv", text));

    private Task<Invocation> Run(string words, params string[] paths) =>
        Invocation.Of(
            [.. words.Split(' ', StringSplitOptions.RemoveEmptyEntries), .. paths, "--site", _folder.PathOf("site.toml")]);
}
