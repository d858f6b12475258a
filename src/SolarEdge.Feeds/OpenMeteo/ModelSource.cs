using System.Runtime.CompilerServices;
using SolarEdge.Feeds.Web;

namespace SolarEdge.Feeds.OpenMeteo;

/// <summary>Polls one model for all sites, several in a request, and decides when to do so again.</summary>
internal abstract class ModelSource(Api api, string model, TimeSpan every, Account account) : IFeedSource
{
    private static readonly TimeSpan FirstRetry = TimeSpan.FromMinutes(1), LongestRetry = TimeSpan.FromHours(1);

    /// <summary>Sites that the model does not cover. Each is asked for alone, or it would spoil the others' request.</summary>
    private readonly HashSet<string> _outside = [];

    /// <summary>The sites that this round has served. After a failure, it goes on with the others.</summary>
    private readonly HashSet<string> _served = [];

    private TimeSpan _retry = FirstRetry;
    private bool _isFirstRound = true;

    public string Name { get; } = api.SourcePrefix + model;

    public bool HasCallLimit => true;

    public TimeSpan UntilNextPoll { get; private set; } = FirstRetry;

    protected Account Account => account;

    protected Api Api => api;

    protected string Model => model;

    protected string ModelQuery => $"models={Uri.EscapeDataString(model)}";

    protected abstract int SitesPerRequest { get; }

    /// <summary>The most that a poll costs for one site.</summary>
    protected abstract double CallsPerSite { get; }

    public async IAsyncEnumerable<FeedResult> PollAsync(
        IReadOnlyList<FeedSite> sites, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var start = account.Clock.GetUtcNow();
        int siteHours = sites.Sum(site => Enumerable.Range(0, 24).Count(hour => IsWorthAsking(site, start.AddHours(hour))));
        double Stretch() => account.Plan.Stretch(this, api, siteHours * CallsPerSite / every.TotalHours);
        Stretch();
        var due = sites.Where(site => !_served.Contains(site.Id) && IsWorthAsking(site, start))
            .ToLookup(site => _outside.Contains(site.Id));
        Stack<FeedSite[]> batches = new(due[false].Chunk(SitesPerRequest).Concat(due[true].Chunk(1)).Reverse());
        while (batches.TryPop(out var batch))
        {
            var (results, failure) = await TryFetchAsync(batch, cancellation);
            if (failure is { BlamesPlace: false })
            {
                var now = account.Clock.GetUtcNow();
                UntilNextPoll = failure.NotBefore > now ? failure.NotBefore.Value - now : _retry;
                _retry = 2 * _retry < LongestRetry ? 2 * _retry : LongestRetry;
                yield return new FeedProblem(Name, null, failure.Message);
                yield break;
            }
            if (failure is not null && batch.Length > 1)
            {
                batches.Push(batch[(batch.Length / 2)..]);
                batches.Push(batch[..(batch.Length / 2)]);
                continue;
            }
            _served.UnionWith(batch.Select(site => site.Id));
            _outside.Remove(batch[0].Id);
            if (failure is not null)
            {
                _outside.Add(batch[0].Id);
                yield return new FeedProblem(Name, batch[0], failure.Message);
            }
            foreach (var result in results)
                yield return result;
        }

        double stretch = Stretch();
        // A single poll has no interval to warn of.
        if (stretch > 1 && !_isFirstRound)
        {
            yield return new FeedProblem(Name, null,
                $"Polls are further apart than asked for, to keep within {account.CallsPerDay} calls a day. "
                + $"{(api == Api.Satellite ? "Lower pixels" : "Ask for less")}, or raise calls_per_month to the plan's.");
        }
        _served.Clear();
        UntilNextPoll = TimeSpan.FromHours(Math.Min(every.TotalHours * stretch, 24 * 7));
        (_retry, _isFirstRound) = (FirstRetry, false);
    }

    protected virtual bool IsWorthAsking(FeedSite site, DateTimeOffset time) => true;

    /// <exception cref="WebFailure">The request failed as a whole.</exception>
    protected abstract Task<List<FeedResult>> FetchAsync(FeedSite[] sites, CancellationToken cancellation);

    /// <summary>In whole seconds.</summary>
    protected DateTimeOffset Now() => DateTimeOffset.FromUnixTimeSeconds(account.Clock.GetUtcNow().ToUnixTimeSeconds());

    /// <summary>Stops nonsense here, where it would otherwise take a good product's place on the broker.</summary>
    protected FeedProblem ImpossibleGhi(FeedSite site) =>
        new(Name, site, "Open-Meteo gives impossible irradiances. Earlier products stay in use.");

    private async Task<(List<FeedResult>, WebFailure?)> TryFetchAsync(FeedSite[] sites, CancellationToken cancellation)
    {
        try
        {
            return (await FetchAsync(sites, cancellation), null);
        }
        catch (WebFailure failure)
        {
            return ([], failure);
        }
    }
}
