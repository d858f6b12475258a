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

    private static readonly TimeSpan Minute = TimeSpan.FromMinutes(1), Hour = TimeSpan.FromHours(1), Day = TimeSpan.FromDays(1);

    private readonly OpenMeteoAccess _access;
    private readonly CallBudget _budget;
    private readonly SemaphoreSlim _turn = new(1);
    private WebFailure? _ban;

    public Account(OpenMeteoAccess access, TimeProvider clock)
    {
        (_access, Clock) = (access, clock);
        int callsPerMonth = access.CallsPerMonth ?? (access.ApiKey is null ? FreeCallsPerMonth : PaidCallsPerMonth);
        // An even share of the longest month needs no count that outlives the process, and is under the free 10,000 a day.
        CallsPerDay = callsPerMonth / 31;
        Plan = new CallPlan(CallsPerDay, clock);
        _budget = access.ApiKey is null && callsPerMonth <= FreeCallsPerMonth
            ? new CallBudget((Minute, 600), (Hour, 5000), (Day, CallsPerDay))
            : new CallBudget((Day, CallsPerDay));
    }

    public TimeProvider Clock { get; }

    public int CallsPerDay { get; }

    public CallPlan Plan { get; }

    /// <summary>What one place costs: ten series of up to 14 days are a call, and nothing costs less.</summary>
    public static double Weight(int series, int days) => Math.Max(1, series / 10.0 * Math.Max(1, days / 14.0));

    /// <returns>A table for each place, in their order.</returns>
    /// <exception cref="WebFailure">There is no usable reply.</exception>
    public async Task<List<HourlyTable>> FetchAsync(
        Api api, string query, IEnumerable<Location> places, double weightOfPlace, CancellationToken cancellation)
    {
        if (api == Api.Satellite)
            Plan.CheckRoomForMaps(places.Count() * weightOfPlace);
        List<HourlyTable> tables = [];
        foreach (Location[] some in places.Chunk(MaxPlacesPerRequest))
        {
            var reply = await AskAsync(api.Url(_access, query, some), some.Length * weightOfPlace, cancellation);
            if (api == Api.Satellite)
                Plan.SpendOnMaps(some.Length * weightOfPlace);
            if (ErrorReply.Of(reply, _access.ApiKey) is { } error)
                throw error.ToFailure();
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
        var error = ErrorReply.Of(reply, _access.ApiKey)!;
        var wait = reply.RetryAfter
            ?? (error.Says("daily") ? CallBudget.AfterReset(Day, now) - now
            : error.Says("hourly") ? CallBudget.AfterReset(Hour, now) - now
            : Minute);
        return new WebFailure(
            $"Open-Meteo's call limit is reached{error.Reason}. Other programs with this address or key count too.")
        {
            NotBefore = now + TimeSpan.FromSeconds(Math.Clamp(wait.TotalSeconds, 1, Day.TotalSeconds)),
        };
    }
}
