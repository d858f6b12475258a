using System.Net;
using System.Runtime.CompilerServices;
using SolarEdge.Feeds.Web;

namespace SolarEdge.Feeds.Solcast;

/// <summary>Asks Solcast for one site's forecast, and spreads the day's few calls over the hours that matter.</summary>
public sealed class SolcastService(string name, Uri url, string apiKey, int callsPerDay, TimeProvider clock) : IFeedSource
{
    // In the site's mean solar time.
    private const double FirstHour = 4, LastHour = 18;

    private static readonly TimeSpan Soonest = TimeSpan.FromMinutes(5);

    private readonly CallBudget _budget = new((TimeSpan.FromDays(1), callsPerDay));
    private readonly TimeSpan _every = TimeSpan.FromHours((LastHour - FirstHour) / callsPerDay) + TimeSpan.FromSeconds(1);
    private TimeSpan _retry = Soonest;
    private RunFingerprint? _sent;

    public string Name => name;

    public bool HasCallLimit => true;

    public TimeSpan UntilNextPoll { get; private set; } = Soonest;

    /// <param name="sites">The one site that the URL is for.</param>
    public async IAsyncEnumerable<FeedResult> PollAsync(
        IReadOnlyList<FeedSite> sites, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        var (result, wait) = _budget.Earliest(1, now) > now ? (null, Soonest) : await FetchAsync(sites[0], cancellation);
        now = clock.GetUtcNow();
        var next = _budget.Earliest(1, now + wait);
        double solarHour = (next.UtcDateTime.TimeOfDay.TotalHours + (sites[0].Location.LongitudeDeg / 15) + 24) % 24;
        bool isNight = solarHour is < FirstHour or >= LastHour;
        UntilNextPoll = next - now + TimeSpan.FromHours(isNight ? (FirstHour - solarHour + 24) % 24 : 0);
        if (result is not null)
            yield return result;
    }

    private async Task<(FeedResult?, TimeSpan Wait)> FetchAsync(FeedSite site, CancellationToken cancellation)
    {
        WebReply? reply = null;
        try
        {
            reply = await WebRequests.GetAsync(url, apiKey, clock, cancellation);
            _budget.Spend(1, clock.GetUtcNow());
            if (reply.Status != HttpStatusCode.OK)
                throw new WebFailure($"Solcast answers {(int)reply.Status}. {RemedyFor(reply.Status)}");
            var run = SolcastReply.Read(new MemoryStream(reply.Body), name, clock.GetUtcNow());
            (var before, _sent, _retry) = (_sent, new RunFingerprint(run), Soonest);
            return (_sent.Repeats(before) ? null : new FeedProduct(site, run with { Available = clock.GetUtcNow() }), _every);
        }
        catch (Exception failure) when (failure is WebFailure or InputException)
        {
            // Every answer may count against the quota, so the waits grow fast.
            var wait = reply?.RetryAfter is { TotalDays: <= 1 } asked && asked > _retry ? asked : _retry;
            _retry = 4 * _retry < _every ? 4 * _retry : _every;
            return (new FeedProblem(name, site, failure.Message), wait);
        }
    }

    private static string RemedyFor(HttpStatusCode status) => (int)status switch
    {
        401 or 403 => "Check the key in api_key_file.",
        402 or 429 => "It is busy, or the day's calls are spent; lower calls_per_day if other programs share the key.",
        >= 500 => "The fault is the service's.",
        _ => "Check the url and its resource id.",
    };
}
