using SolarEdge.Feeds.OpenMeteo;
using SolarEdge.Forecasting.Model;

namespace SolarEdge.Feeds.Tests.Web;

/// <summary>One model of Open-Meteo, against the simulated service.</summary>
internal sealed class OpenMeteoBench : IDisposable
{
    public static readonly DateTimeOffset Midnight = new(2020, 6, 1, 0, 0, 0, TimeSpan.Zero);
    public static readonly FeedSite Farm = new("field", new(48.7, 2.2));

    public static readonly OpenMeteoSettings OneModel = new() { EnsembleModels = [], Days = 2, Cells = new(1, 0.25) };
    public static readonly OpenMeteoSettings Ensemble = OneModel with { EnsembleModels = ["icon_seamless"] };

    /// <param name="settings">Their last model is the one polled.</param>
    public OpenMeteoBench(OpenMeteoSettings settings)
    {
        Service = new SimulatedOpenMeteo(Clock);
        Web = new LoopbackWeb(Service.Answer);
        Sources = new OpenMeteoSources(Clock).For(settings with { Access = settings.Access with { BaseUrl = new(Web.Url) } });
    }

    public SkippingClock Clock { get; } = new(Midnight.AddHours(9.5));

    public SimulatedOpenMeteo Service { get; }

    public LoopbackWeb Web { get; }

    public IReadOnlyList<IFeedSource> Sources { get; }

    public IFeedSource Source => Sources[^1];

    public static FeedSite[] Fleet(int count) =>
        [.. Enumerable.Range(0, count).Select(i => new FeedSite($"site-{i}", new(40 + i / 100.0, 2)))];

    public async Task<List<FeedResult>> PollAsync(params FeedSite[] sites) =>
        await Source.PollAsync(sites.Length > 0 ? sites : [Farm], TestContext.Current.CancellationToken).ToListAsync();

    public async Task<WeatherProduct> RunAsync() =>
        Assert.IsType<WeatherProduct>(Assert.IsType<FeedProduct>(Assert.Single(await PollAsync())).Product);

    public async Task<string> ProblemAsync(params FeedSite[] sites) =>
        Assert.IsType<FeedProblem>(Assert.Single(await PollAsync(sites))).Message;

    public void Dispose() => Web.Dispose();
}
