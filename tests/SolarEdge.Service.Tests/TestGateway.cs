using System.Collections.Concurrent;
using System.Net;
using System.Text;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using SolarEdge.Configuration;
using SolarEdge.Forecasting;
using SolarEdge.Forecasting.Model;
using SolarEdge.Formats;
using SolarEdge.Physics;
using SolarEdge.Service.Loop;
using SolarEdge.Service.Persistence;
using SolarEdge.Service.State;
using SolarEdge.Simulation;
using SolarEdge.Storage;

namespace SolarEdge.Service.Tests;

/// <summary>The whole service in this process, on loopback and a clock that moves only when told.</summary>
internal sealed class TestGateway : IAsyncDisposable, ILoggerProvider, ILogger
{
    public const string ForecastTopic = "solaredge/field/forecast";
    public const string StatusTopic = "solaredge/field/status";
    public const string ProductTopic = "solaredge/field/products/gefs";

    public static readonly DateTimeOffset Noon = new(2020, 6, 1, 12, 0, 0, TimeSpan.Zero);

    private readonly ScratchFolder _folder = new();
    private readonly ConcurrentQueue<string> _log = new();
    private IHost? _host;

    public TestGateway(UplinkSettings? uplink = null) => SiteFile = new SiteFile(
        new Site("field", new Location(48.7, 2.2, 156), TimeZoneInfo.Utc, Plant: null), [], Battery: null, uplink,
        new BrokerSettings(new IPEndPoint(IPAddress.Loopback, 0)), new HttpSettings(new IPEndPoint(IPAddress.Loopback, 0)),
        new StorageSettings(_folder.Root));

    public SiteFile SiteFile { get; set; }

    public SteppingClock Clock { get; } = new(Noon.AddSeconds(190));

    public KernelClock Kernel { get; set; } = new(() => false, DateTimeOffset.MinValue);

    public IHost Host => _host!;

    public int BrokerPort => Gateway.BrokerAddress(Host).Port;

    public Forecast Latest => Host.Services.GetRequiredService<LatestForecast>().Latest!.Forecast;

    public string Log => string.Join('\n', _log);

    /// <summary>A simulated run that gives one value from 10:00 to 14:00 on the day after <see cref="Noon"/>.</summary>
    public static WeatherProduct Weather(float ghi, int runHour = 6) => new(
        "gefs", Noon.AddHours(runHour - 12), Noon, Noon.AddHours(22), TimeSpan.FromHours(1),
        new Dictionary<string, float[][]> { [Variables.Ghi] = [[ghi, ghi, ghi, ghi]] });

    /// <summary>A simulated run that covers the 36 hours from <see cref="Noon"/>, which is enough for good health.</summary>
    public static WeatherProduct WholeDayOfWeather(Location place)
    {
        var run = new SimulatedEnsemble(new SimulatedSky(place, seed: 1), memberCount: 1).Run(Noon, Noon);
        return run with
        {
            Source = "gefs",
            Variables = new Dictionary<string, float[][]> { [Variables.Ghi] = [run.Variables[Variables.Ghi][0][..36]] },
        };
    }

    public static string Message(Product product) => Encoding.UTF8.GetString(ProductJson.Write(product));

    public static Forecast Parse(string message) => ForecastJson.Parse(Encoding.UTF8.GetBytes(message));

    /// <summary>
    /// Whether a forecast is the one that an engine gives from just these products, which came as the service started.
    /// </summary>
    public bool IsBasedOn(Forecast forecast, params Product[] products)
    {
        var engine = new Engine(SiteFile.Site, new EngineOptions());
        Assert.All(products, product => Assert.Null(engine.Accept(product with { Available = Clock.Start })));
        var expected = engine.Issue(forecast.Issued, forecast.Start, forecast.Ghi!.Mean.Length);
        static float[] AsSent(Forecast made) => ForecastJson.Parse(ForecastJson.Write(made)).Ghi!.Mean;
        return AsSent(expected).SequenceEqual(AsSent(forecast));
    }

    public Task StartAsync()
    {
        _host = Gateway.Build(SiteFile, Clock, builder => builder.Logging.AddProvider(this).Services.AddSingleton(Kernel));
        return _host.StartAsync();
    }

    public async Task StopAsync()
    {
        using var host = _host;
        _host = null;
        if (host is not null)
            await host.StopAsync();
    }

    /// <summary>Waits for the loop's last round too, which would issue a forecast if the clock moved meanwhile.</summary>
    public Task EndForecastLoopAsync()
    {
        Host.Services.GetRequiredService<Inbox>().Close();
        return Host.Services.GetServices<IHostedService>().OfType<ForecastLoop>().Single().ExecuteTask!;
    }

    /// <summary>Lets time pass, a second at a time, until the condition holds.</summary>
    public Task RunUntilAsync(Func<bool> condition) => Eventually.TrueAsync(
        () =>
        {
            if (condition())
                return true;
            Clock.Advance(TimeSpan.FromSeconds(1));
            return false;
        },
        () => $"It never came about. The log:\n{Log}");

    /// <summary>Waits with the clock standing still.</summary>
    public Task WaitUntilAsync(Func<bool> condition) =>
        Eventually.TrueAsync(condition, () => $"It never came about. The log:\n{Log}");

    public HttpClient CreateHttpClient() =>
        new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = Gateway.HttpAddress(Host) };

    public bool Logged(string text) => Log.Contains(text, StringComparison.Ordinal);

    public Product[] StoredProducts()
    {
        using var store = Store.OpenReadOnly(_folder.Root);
        return [.. store.History.Replay().OfType<ProductFact>().Select(fact => fact.Product)];
    }

    /// <summary>Makes writes to a table fail, as a full disk would, until the result is disposed.</summary>
    public IDisposable Break(string table)
    {
        Sql($"CREATE TRIGGER broken BEFORE INSERT ON {table} BEGIN SELECT RAISE(ABORT, 'simulated fault'); END");
        return new Repair(this);
    }

    public object? Sql(string sql)
    {
        using var connection = new SqliteConnection($"Data Source={_folder.PathOf(Store.FileName)};Pooling=False");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = sql;
        return command.ExecuteScalar();
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        _folder.Dispose();
        Assert.False(Logged("A fault in solaredge itself"), Log);
    }

    ILogger ILoggerProvider.CreateLogger(string categoryName) => this;

    void IDisposable.Dispose()
    {
    }

    IDisposable? ILogger.BeginScope<TState>(TState state) => null;

    bool ILogger.IsEnabled(LogLevel logLevel) => true;

    void ILogger.Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
        _log.Enqueue($"{formatter(state, exception)}{exception}");

    private sealed class Repair(TestGateway gateway) : IDisposable
    {
        public void Dispose() => gateway.Sql("DROP TRIGGER broken");
    }
}
