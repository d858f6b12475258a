using System.CommandLine;
using Microsoft.Extensions.Logging;
using SolarEdge.Feeds;
using SolarEdge.Feeds.Polling;
using SolarEdge.Service.Access;
using SolarEdge.Service.Feeding;
using SolarEdge.Service.Logging;
using SolarEdge.Service.Mqtt;

namespace SolarEdge.Commands;

/// <summary>`solaredge feed`: makes products, and publishes them or writes them to replay files.</summary>
internal static class FeedCommand
{
    /// <summary>How long the broker has for what is still queued at a stop.</summary>
    private static readonly TimeSpan LastFlushWait = TimeSpan.FromSeconds(5);

    public static Command Create(TimeProvider clock)
    {
        var site = CommonOptions.File("--site", "A site file. Without --feed, its [open_meteo] is the source.");
        var feed = CommonOptions.File("--feed", "A feed file, which lists sites and sources.");
        var output = CommonOptions.File(
            "--out", "Write a replay file and publish nothing. {site} stands for a site's id, and - for standard output.");
        var state = new Option<string>("--state")
        {
            HelpName = "FOLDER",
            Description = "Where the times of polls outlast a restart. By default, beside the feed or site file.",
        };
        var once = new Option<bool>("--once") { Description = "Poll each source once, and end." };
        var gzip = new Option<bool>("--gzip") { Description = "Publish gzipped, for a metered link." };
        var command = new Command("feed", "Make weather and satellite products, and publish them or write a replay file.")
        {
            site, feed, output, state, once, gzip,
        };
        command.SetAction(async (parsed, stop) =>
        {
            var (sitePath, feedPath, path) = (parsed.GetValue(site), parsed.GetValue(feed), parsed.GetValue(output));
            var plan = ReadPlan(sitePath, feedPath, publishes: path is null, clock);
            using var log = OperatorLog.On(parsed.InvocationConfiguration.Error, clock);
            foreach (string warning in plan.Warnings)
                log.SettingsWarning(warning);
            bool isOnce = parsed.GetValue(once);
            var schedule = isOnce
                ? null
                : new PollSchedule(SchedulePath(parsed.GetValue(state), feedPath ?? sitePath!), clock, log);
            if (path is null)
            {
                var settings = plan.Publish with { Gzip = plan.Publish.Gzip || parsed.GetValue(gzip) };
                return await PublishAsync(plan with { Publish = settings }, isOnce, schedule, clock, log, stop);
            }
            if (parsed.GetValue(gzip))
                throw new InputException("--gzip is for publishing.", "To compress a replay file, end its name in .gz.");
            if (plan.Sites.Count > 1 && !path.Contains(ReplaySink.SitePlaceholder))
            {
                throw new InputException(
                    $"A replay file is for one site, and there are {plan.Sites.Count}.",
                    "Put {site} in the name, as in --out 'replay/{site}.jsonl'.");
            }
            var sink = new ReplaySink(path, records: !isOnce, parsed.InvocationConfiguration.Output, [sitePath, feedPath]);
            return await WriteAsync(plan, sink, isOnce, schedule, clock, log, stop);
        });
        return command.WithExamples(
            ("Feed a fleet until Ctrl+C", "solaredge feed --feed feed.toml"),
            ("See what a site's [open_meteo] gives", "solaredge feed --site site.toml --once --out -"),
            ("Record products for backtests", "solaredge feed --feed feed.toml --out replay/{site}.jsonl"));
    }

    private static string SchedulePath(string? folder, string settingsPath) => folder is null || Directory.Exists(folder)
        ? Path.Combine(folder ?? Path.GetDirectoryName(settingsPath)!, Path.GetFileName(settingsPath) + ".polls")
        : throw new InputException($"--state \"{UserText.Printable(folder)}\" is not a folder.", "Name one that exists.");

    private static FeedFile ReadPlan(string? sitePath, string? feedPath, bool publishes, TimeProvider clock)
    {
        if (sitePath is null)
        {
            return FeedFileReader.Read(
                feedPath ?? throw new InputException("There is nothing to feed.", "Give --site, --feed or both."),
                clock, openCredentials: publishes);
        }
        var siteFile = SiteFileReader.Read(sitePath, openCredentials: publishes || feedPath is null);
        var site = new FeedSite(siteFile.Site.Id, siteFile.Site.Location);
        var plan = feedPath is not null ? FeedFileReader.Read(feedPath, clock, site, openCredentials: publishes)
            : siteFile.OpenMeteo is not null ? new FeedFile([site], OwnFeed.FeedsOf(siteFile, clock), null)
            : throw new InputException("The site file names no source.", "Add the table [open_meteo] to it, or give --feed.");
        return plan with
        {
            Uplink = plan.Uplink ?? (publishes ? BrokerOf(siteFile) : null),
            Warnings = [.. siteFile.Warnings, .. plan.Warnings],
        };
    }

    /// <summary>The site's uplink, or else its embedded broker.</summary>
    private static UplinkSettings BrokerOf(SiteFile siteFile)
    {
        // Under the gateway's own client id, the feed would take over its session.
        if (siteFile.Uplink is { } uplink)
            return uplink with { ClientId = uplink.ClientId is { } id ? $"{id}-feed" : null };
        return OwnService.Broker(siteFile.Broker, BrokerRights.Products);
    }

    private static async Task<int> WriteAsync(
        FeedFile plan, ReplaySink sink, bool once, PollSchedule? schedule, TimeProvider clock, ILogger log,
        CancellationToken stop)
    {
        using (sink)
        {
            sink.Check(plan.Sites);
            var runner = new FeedRunner(sink, clock, log, schedule);
            await UntilStoppedAsync(runner.RunAsync(plan.Feeds, once, stop), once, stop);
            sink.Flush();
            return Finish(runner, runner.Products, once, log);
        }
    }

    private static async Task<int> PublishAsync(
        FeedFile plan, bool once, PollSchedule? schedule, TimeProvider clock, ILogger log, CancellationToken stop)
    {
        var uplink = plan.Uplink ?? throw new InputException("The feed file names no broker.", "Add [uplink], or give --out.");
        var sink = new BrokerSink(UplinkTarget.ForPublisher(uplink), plan.Publish, waitsForBroker: !once, clock, log);
        var runner = new FeedRunner(sink, clock, log, schedule);
        using CancellationTokenSource polling = CancellationTokenSource.CreateLinkedTokenSource(stop), sending = new();
        using var lastFlush = stop.Register(() => sending.CancelAfter(LastFlushWait));

        Task sent = sink.RunAsync(sending.Token), polled = runner.RunAsync(plan.Feeds, once, polling.Token);
        await Task.WhenAny(sent, polled);
        await polling.CancelAsync();
        await polled.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        sink.Complete();
        await UntilStoppedAsync(Task.WhenAll(sent, polled), once, stop);
        return Finish(runner, sink.Delivered, once, log);
    }

    /// <summary>A stop is how a lasting feed ends, but it interrupts a single poll.</summary>
    private static async Task UntilStoppedAsync(Task work, bool once, CancellationToken stop)
    {
        try
        {
            await work;
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested && !once)
        {
        }
    }

    private static int Finish(FeedRunner runner, int delivered, bool once, ILogger log)
    {
        log.FeedEnded(delivered, runner.Products - delivered, runner.Problems);
        return once && (runner.Problems > 0 || delivered < runner.Products) ? CommandRunner.Failure : 0;
    }
}
