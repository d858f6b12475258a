using System.Net;
using System.Runtime.CompilerServices;
using System.Text.Json;
using SolarEdge.Feeds.Web;

namespace SolarEdge.Feeds.Solcast;

/// <summary>Asks Solcast for one site's forecast, and spreads the day's few calls over the hours that matter.</summary>
public sealed class SolcastService(string name, Uri url, string apiKey, int callsPerDay, TimeProvider clock) : IFeedSource
{
    // In the site's mean solar time.
    private const double FirstHour = 4, LastHour = 18;

    /// <summary>Left to itself, Solcast gives 48 hours, which ends before the shortest horizon does.</summary>
    private const int DefaultHours = 96;

    private static readonly TimeSpan Soonest = TimeSpan.FromMinutes(5), Day = TimeSpan.FromDays(1);
    private static readonly TimeSpan FirstBusyWait = TimeSpan.FromMinutes(1), LongestBusyWait = TimeSpan.FromMinutes(15);

    private readonly Uri _url = url.Query.Contains("hours=", StringComparison.OrdinalIgnoreCase)
        ? url
        : new Uri($"{url.AbsoluteUri}{(url.Query == "" ? '?' : '&')}hours={DefaultHours}");

    private readonly CallBudget _budget = new((Day, callsPerDay));
    private readonly TimeSpan _every = TimeSpan.FromHours((LastHour - FirstHour) / callsPerDay) + TimeSpan.FromSeconds(1);
    private TimeSpan _retry = Soonest, _busyWait = FirstBusyWait;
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
            reply = await WebRequests.GetAsync(_url, apiKey, clock, cancellation);
            if (reply.Status == HttpStatusCode.TooManyRequests)
                return TurnedAway(site, reply);
            _busyWait = FirstBusyWait;
            _budget.Spend(1, clock.GetUtcNow());
            if (reply.Status != HttpStatusCode.OK)
                throw new WebFailure($"Solcast answers {(int)reply.Status}. {RemedyFor(reply.Status)}");
            var run = SolcastReply.Read(new MemoryStream(reply.Body), name, clock.GetUtcNow());
            (var before, _sent, _retry) = (_sent, new RunFingerprint(run), Soonest);
            return (_sent.Repeats(before) ? null : new FeedProduct(site, run with { Available = clock.GetUtcNow() }), _every);
        }
        catch (Exception failure) when (failure is WebFailure or InputException)
        {
            // Every other answer may count against the quota, so the waits grow fast.
            var wait = reply?.RetryAfter is { TotalDays: <= 1 } asked && asked > _retry ? asked : _retry;
            _retry = 4 * _retry < _every ? 4 * _retry : _every;
            return (new FeedProblem(name, site, failure.Message), wait);
        }
    }

    /// <summary>A 429 costs no call. It has an error code if the quota is spent, and none if the service is busy.</summary>
    private (FeedResult, TimeSpan Wait) TurnedAway(FeedSite site, WebReply reply)
    {
        var now = clock.GetUtcNow();
        var asked = reply.RetryAfter is { TotalDays: <= 1 } stated && stated >= FirstBusyWait ? stated : default(TimeSpan?);
        if (IsQuotaSpent(reply.Body))
        {
            const string Spent = "Solcast's calls for today are spent. Lower calls_per_day if other programs share the key.";
            return (new FeedProblem(name, site, Spent), asked ?? CallBudget.AfterReset(Day, now) - now);
        }
        (var wait, _busyWait) = (asked ?? _busyWait, 2 * _busyWait < LongestBusyWait ? 2 * _busyWait : LongestBusyWait);
        return (new FeedProblem(name, site, "Solcast is busy (429). It is asked again shortly, at no cost in calls."), wait);
    }

    private static bool IsQuotaSpent(byte[] body)
    {
        try
        {
            using var document = JsonDocument.Parse(body);
            return document.RootElement.TryGetProperty("response_status", out var status)
                && status.TryGetProperty("error_code", out var code) && code.ValueEquals("TooManyRequests");
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return false;
        }
    }

    private static string RemedyFor(HttpStatusCode status) => (int)status switch
    {
        401 or 403 => "Check the key in api_key_file.",
        402 => "The plan's calls are spent. Lower calls_per_day if other programs share the key.",
        >= 500 => "The fault is the service's.",
        _ => "Check the url, with its resource id or its parameters.",
    };
}
