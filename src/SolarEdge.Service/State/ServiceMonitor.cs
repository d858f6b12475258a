using SolarEdge.Service.Sensors;

namespace SolarEdge.Service.State;

/// <summary>Totals since the start.</summary>
internal sealed record Totals(
    long Forecasts = 0, TimeSpan Forecasting = default, long ProductsAccepted = 0, long ProductsRefused = 0, long Faults = 0);

/// <param name="Error">Null while it is up, and until the first attempt has ended.</param>
internal sealed record UplinkState(bool IsConnected, string? Error);

/// <summary>Where the service's parts report their state. Neither noting nor reading waits for any work.</summary>
internal sealed class ServiceMonitor(SiteFile siteFile, TimeProvider clock)
{
    private const string StoreFailing = "store_failing", UplinkDown = "uplink_down";
    private const string ProductRefused = "product_refused";
    private const string UplinkRefuses = "uplink_refuses", UplinkLimited = "uplink_limited", FeedFailing = "feed_failing";
    private const int LongestName = 64;

    private static readonly TimeSpan EventLifetime = TimeSpan.FromDays(1);

    private readonly Lock _counting = new();

    // Apart from the totals, each has one writer: the uplink for its own state, and the forecast loop for the rest.
    private volatile EngineView _engine = EngineView.Empty;
    private volatile Totals _totals = new();
    private volatile UplinkState _uplink = new(IsConnected: false, Error: null);
    private volatile string? _storeError;
    private volatile bool _isRelearning = true;

    public DateTimeOffset Started { get; } = clock.GetUtcNow();

    public ProblemList Problems { get; } = new(clock);

    public bool IsStoreFailing => _storeError is not null;

    public SensorMonitor Sensors { get; } = new(siteFile.Sensors, clock);

    public EngineView Engine => _engine;

    public Totals Totals => _totals;

    public UplinkState? Uplink => siteFile.Uplink is null ? null : _uplink;

    public string? StoreError => _storeError;

    public bool IsRelearning { get => _isRelearning; set => _isRelearning = value; }

    public void NoteIssue(EngineView engine, TimeSpan took)
    {
        _engine = engine;
        lock (_counting)
            _totals = _totals with { Forecasts = _totals.Forecasts + 1, Forecasting = _totals.Forecasting + took };
    }

    /// <param name="source">The last level of its topic.</param>
    public void NoteProduct(string source, string? refusal)
    {
        source = UserText.Printable(source.AsSpan(0, Math.Min(source.Length, LongestName)));
        if (refusal is null)
        {
            lock (_counting)
                _totals = _totals with { ProductsAccepted = _totals.ProductsAccepted + 1 };
            Problems.Clear(ProductRefused, source);
            return;
        }
        lock (_counting)
            _totals = _totals with { ProductsRefused = _totals.ProductsRefused + 1 };
        Problems.Raise(
            new(ProductRefused, source, Severity.Warning, $"A product of {source} was refused: {UserText.Sentence(refusal)}",
                "Mend its sender. Earlier products stay in use."),
            EventLifetime);
    }

    public void NoteFault()
    {
        lock (_counting)
            _totals = _totals with { Faults = _totals.Faults + 1 };
        Problems.Raise(
            new("internal_fault", null, Severity.Warning, "The service met a fault of its own, and carried on.",
                "Report it, with the lines from the service's log."),
            EventLifetime);
    }

    public void NoteStore(string? error)
    {
        _storeError = error is null ? null : UserText.Sentence(error);
        Set(StoreFailing, _storeError is not { } reason ? null : new(
            StoreFailing, null, Severity.Error, "The store takes no writes, so what is learned now will be lost at a restart.",
            reason));
    }

    public void NoteUplink(string? error)
    {
        _uplink = new(error is null, error is null ? null : UserText.Sentence(error));
        Set(UplinkDown, error is null ? null : new(
            UplinkDown, null, Severity.Warning, $"The uplink {siteFile.Uplink} is down: {_uplink.Error}",
            "Check the network and the broker. Local forecasts go on, and the service keeps trying."));
    }

    /// <param name="refusal">Why the broker did not take a message or a subscription; null if it took it.</param>
    public void NoteUplinkTopic(string topic, (string Reason, string Remedy)? refusal)
    {
        topic = UserText.Printable(topic);
        Set(UplinkRefuses, topic, refusal is not var (reason, remedy) ? null : new(
            UplinkRefuses, topic, Severity.Warning, $"The uplink refuses the topic {topic} ({reason}).", remedy));
    }

    /// <param name="shortfalls">What the broker says that it does not do.</param>
    public void NoteUplinkLimits((string Lack, string Remedy)[] shortfalls) => Set(UplinkLimited, shortfalls is [] ? null : new(
        UplinkLimited, null, Severity.Warning, string.Join(' ', shortfalls.Select(it => $"The uplink {it.Lack}.")),
        string.Join(' ', shortfalls.Select(it => it.Remedy))));

    /// <param name="problem">Of the latest poll of one of the sources of [open_meteo]; null if it had none.</param>
    public void NotePoll(string source, string? problem)
    {
        source = UserText.Printable(source);
        Set(FeedFailing, source, problem is null ? null : new(
            FeedFailing, source, Severity.Warning, $"Fetching {source}: {UserText.Sentence(problem)}",
            "If it lasts, check the gateway's internet access and [open_meteo] in the site file. The service keeps trying."));
    }

    private void Set(string kind, Problem? problem) => Set(kind, subject: null, problem);

    private void Set(string kind, string? subject, Problem? problem)
    {
        if (problem is null)
            Problems.Clear(kind, subject);
        else
            Problems.Raise(problem);
    }
}
