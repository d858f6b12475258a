using System.Diagnostics.CodeAnalysis;
using System.Net;
using SolarEdge.Feeds.Web;
using SolarEdge.Physics;

namespace SolarEdge.Feeds.OpenMeteo;

/// <summary>Asks Open-Meteo, one request at a time and within the call limits, on behalf of all models.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore whose wait handle is never asked for holds no resource.")]
internal sealed class Account
{
    public const int MaxPlacesPerRequest = 100;

    private const int FreeCallsPerMonth = 300_000;
    private const int PaidCallsPerMonth = 1_000_000;
    private const int Tries = 3;

    /// <summary>The rest is left for restarts and retries.</summary>
    private const double PlannedShare = 0.9;

    private static readonly TimeSpan Minute = TimeSpan.FromMinutes(1), Hour = TimeSpan.FromHours(1), Day = TimeSpan.FromDays(1);

    private readonly OpenMeteoAccess _access;
    private readonly CallBudget _budget;
    private readonly SemaphoreSlim _turn = new(1);
    private readonly Dictionary<IFeedSource, double> _wantedCallsPerDay = [];
    private WebFailure? _ban;

    public Account(OpenMeteoAccess access, TimeProvider clock)
    {
        (_access, Clock) = (access, clock);
        int callsPerMonth = access.CallsPerMonth ?? (access.ApiKey is null ? FreeCallsPerMonth : PaidCallsPerMonth);
        // An even share of the longest month needs no count that outlives the process, and is under the free 10,000 a day.
        CallsPerDay = callsPerMonth / 31;
        _budget = access.ApiKey is null && callsPerMonth <= FreeCallsPerMonth
            ? new CallBudget((Minute, 600), (Hour, 5000), (Day, CallsPerDay))
            : new CallBudget((Day, CallsPerDay));
    }

    public TimeProvider Clock { get; }

    public int CallsPerDay { get; }

    /// <summary>What one place costs: ten series of up to 14 days are a call, and nothing costs less.</summary>
    public static double Weight(int series, int days) => Math.Max(1, series / 10.0 * Math.Max(1, days / 14.0));

    /// <returns>The factor by which all sources must lengthen their intervals to stay within a day's calls.</returns>
    public double Plan(IFeedSource source, double callsPerDay)
    {
        lock (_wantedCallsPerDay)
        {
            _wantedCallsPerDay[source] = callsPerDay;
            return Math.Max(1, _wantedCallsPerDay.Values.Sum() / (PlannedShare * CallsPerDay));
        }
    }

    /// <returns>A table for each place, in their order.</returns>
    /// <exception cref="WebFailure">There is no usable reply.</exception>
    public async Task<List<HourlyTable>> FetchAsync(
        Api api, string query, IEnumerable<Location> places, double weightOfPlace, CancellationToken cancellation)
    {
        List<HourlyTable> tables = [];
        foreach (Location[] some in places.Chunk(MaxPlacesPerRequest))
        {
            var reply = await AskAsync(api.Url(_access, query, some), some.Length * weightOfPlace, cancellation);
            if (reply.Status != HttpStatusCode.OK)
                throw Refusal(reply);
            tables.AddRange(HourlyTable.ReadAll(reply.Body, some.Length));
        }
        return tables;
    }

    private async Task<WebReply> AskAsync(Uri url, double calls, CancellationToken cancellation)
    {
        await _turn.WaitAsync(cancellation);
        try
        {
            for (int tries = 1; ; tries++)
            {
                await WaitForRoomAsync(calls, cancellation);
                var reply = await WebRequests.GetAsync(url, null, Clock, cancellation);
                if (reply.Status != HttpStatusCode.TooManyRequests)
                {
                    _budget.Spend(calls, Clock.GetUtcNow());
                    return reply;
                }
                _ban = Ban(reply);
                if (tries == Tries)
                    throw _ban;
            }
        }
        finally
        {
            _turn.Release();
        }
    }

    private async Task WaitForRoomAsync(double calls, CancellationToken cancellation)
    {
        var now = Clock.GetUtcNow();
        if (_ban is { NotBefore: { } end } ban)
        {
            // An end further off than any ban lasts means that the clock was set back.
            if (end - now > Minute && end - now <= Day)
                throw new WebFailure(ban.Message) { NotBefore = end };
            if (end > now && end - now <= Minute)
                await Task.Delay(end - now, Clock, cancellation);
            (_ban, now) = (null, Clock.GetUtcNow());
        }
        var earliest = _budget.Earliest(calls, now);
        if (earliest - now > Hour)
        {
            throw new WebFailure($"Today's {CallsPerDay} calls are spent. Ask for less, or raise calls_per_month to the plan's.")
            {
                NotBefore = earliest,
            };
        }
        await Task.Delay(earliest - now, Clock, cancellation);
    }

    private WebFailure Ban(WebReply reply)
    {
        var now = Clock.GetUtcNow();
        string reason = Reason(reply);
        var wait = reply.RetryAfter
            ?? (reason.Contains("daily", StringComparison.OrdinalIgnoreCase) ? CallBudget.EndOf(Day, now) - now
            : reason.Contains("hourly", StringComparison.OrdinalIgnoreCase) ? CallBudget.EndOf(Hour, now) - now
            : Minute);
        return new WebFailure($"Open-Meteo's call limit is reached{reason}. Other programs with this address or key count too.")
        {
            NotBefore = now + TimeSpan.FromSeconds(Math.Clamp(wait.TotalSeconds, 1, Day.TotalSeconds)),
        };
    }

    private WebFailure Refusal(WebReply reply)
    {
        string reason = Reason(reply);
        bool blamesPlace = reply.Status == HttpStatusCode.BadRequest
            && reason.Contains("location", StringComparison.OrdinalIgnoreCase);
        string remedy = (int)reply.Status switch
        {
            _ when blamesPlace => "Choose a model that covers the site.",
            400 => "Check the model's name and the key.",
            401 or 403 => "Check the key, and that its plan includes this service.",
            >= 500 => "The fault is the service's.",
            _ => "Check base_url.",
        };
        return new WebFailure($"Open-Meteo answers {(int)reply.Status}{reason}. {remedy}") { BlamesPlace = blamesPlace };
    }

    /// <summary>The service's own words in brackets, or nothing. They may quote the key.</summary>
    private string Reason(WebReply reply)
    {
        const int MaxLength = 200;
        if (HourlyTable.ErrorReason(reply.Body) is not { } reason)
            return "";
        if (_access.ApiKey is { } key)
            reason = reason.Replace(key, "[key]").Replace(Uri.EscapeDataString(key), "[key]");
        return $" ({UserText.Printable(reason.AsSpan(0, Math.Min(reason.Length, MaxLength)).TrimEnd('.'))})";
    }
}
