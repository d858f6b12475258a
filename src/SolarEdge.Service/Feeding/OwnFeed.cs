using System.Buffers;
using Microsoft.Extensions.Hosting;
using SolarEdge.Feeds;
using SolarEdge.Feeds.OpenMeteo;
using SolarEdge.Feeds.Polling;
using SolarEdge.Service.Mqtt;

namespace SolarEdge.Service.Feeding;

/// <summary>The service's own feed from Open-Meteo. Its products take the same way in as any others.</summary>
internal sealed class OwnFeed(
    SiteFile siteFile, Topics topics, Inbox inbox, ServiceMonitor monitor, TimeProvider clock, ILogger<OwnFeed> log)
    : BackgroundService, IProductSink
{
    public static Feed[] FeedsOf(SiteFile siteFile, TimeProvider clock)
    {
        FeedSite[] sites = [new(siteFile.Site.Id, siteFile.Site.Location)];
        return [.. new OpenMeteoSources(clock).For(siteFile.OpenMeteo!).Select(source => new Feed(source, sites))];
    }

    // Whatever its receipt, the intake has logged it, and uses it if it can.
    public Task SendAsync(FeedProduct product, CancellationToken cancellation) => inbox
        .DeliverAsync(topics.Product(product.Product.Source), new ReadOnlySequence<byte>(ProductJson.Write(product.Product)))
        .WaitAsync(cancellation);

    protected override Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var schedule = new PollSchedule(Path.Combine(siteFile.Storage.Directory, "open-meteo.polls"), clock, log);
        return new FeedRunner(this, clock, log, schedule, monitor.NotePoll)
            .RunAsync(FeedsOf(siteFile, clock), once: false, stoppingToken);
    }
}
