using Microsoft.Extensions.Logging;

namespace SolarEdge.Feeds.Polling;

/// <summary>A source with the sites that it serves.</summary>
internal sealed record Feed(IFeedSource Source, IReadOnlyList<FeedSite> Sites);

/// <summary>Polls each source on its own, so that one that is slow or broken holds up no other.</summary>
/// <param name="notePoll">Is told, after each poll, the source's name and the poll's first problem or null.</param>
internal sealed class FeedRunner(
    IProductSink sink, TimeProvider clock, ILogger log, PollSchedule? schedule = null, Action<string, string?>? notePoll = null)
{
    public static readonly TimeSpan LongestWait = TimeSpan.FromDays(7);

    private static readonly TimeSpan ShortestWait = TimeSpan.FromSeconds(1);

    private int _products;
    private int _problems;

    public int Products => _products;

    public int Problems => _problems;

    /// <summary>Ends after one poll of each source if <paramref name="once"/>, when cancelled, and if the sink fails.</summary>
    public async Task RunAsync(IEnumerable<Feed> feeds, bool once, CancellationToken cancellation)
    {
        using var all = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        await Task.WhenAll(feeds.Select(feed => Task.Run(
            async () =>
            {
                try
                {
                    await FollowAsync(feed, once, all.Token);
                }
                catch
                {
                    await all.CancelAsync();
                    throw;
                }
            },
            CancellationToken.None)));
    }

    private async Task FollowAsync(Feed feed, bool once, CancellationToken cancellation)
    {
        var problems = new ProblemLog(feed.Source.Name, clock, log);
        await (schedule?.WaitForTurnAsync(feed, cancellation) ?? Task.CompletedTask);
        while (true)
        {
            schedule?.NoteStart(feed);
            await PollAsync(feed, problems, cancellation);
            if (once)
                return;
            long ticks = Math.Clamp(feed.Source.UntilNextPoll.Ticks, ShortestWait.Ticks, LongestWait.Ticks);
            schedule?.NoteNext(feed, TimeSpan.FromTicks(ticks));
            await Task.Delay(TimeSpan.FromTicks(ticks), clock, cancellation);
        }
    }

    private async Task PollAsync(Feed feed, ProblemLog problems, CancellationToken cancellation)
    {
        int made = 0;
        bool isSending = false;
        string? firstProblem = null;
        try
        {
            await foreach (var result in feed.Source.PollAsync(feed.Sites, cancellation))
            {
                if (result is FeedProblem problem)
                {
                    Report(problem);
                    continue;
                }
                isSending = true;
                await sink.SendAsync((FeedProduct)result, cancellation);
                (isSending, made) = (false, made + 1);
                Interlocked.Increment(ref _products);
            }
        }
        catch (Exception fault) when (!isSending && !cancellation.IsCancellationRequested && fault is not OutOfMemoryException)
        {
            Report(new FeedProblem(feed.Source.Name, null, $"The poll failed: {fault.Message}"));
        }
        sink.EndPoll();
        notePoll?.Invoke(feed.Source.Name, firstProblem);
        if (made > 0)
            log.ProductsMade(feed.Source.Name, made);
        if (made > 0 && firstProblem is null)
            problems.Clear();

        void Report(FeedProblem problem)
        {
            firstProblem ??= problem.Message;
            Interlocked.Increment(ref _problems);
            problems.Report(problem);
        }
    }
}
