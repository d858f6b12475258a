using Microsoft.Extensions.Hosting;
using SolarEdge.Forecasting;
using SolarEdge.Service.Hosting;
using SolarEdge.Service.Persistence;

namespace SolarEdge.Service.Loop;

/// <summary>The only owner of the engine, and the only writer of the store. It never waits for the network.</summary>
internal sealed class ForecastLoop(
    Site site, Inbox inbox, Intake intake, EngineLoader loader, StoreWriter writer, ClockGuard guard, LatestForecast forecasts,
    TimeProvider clock, ServiceMonitor monitor, ILogger<ForecastLoop> log, MemoryRelease? memory = null) : BackgroundService
{
    /// <summary>How soon a step of the clock, or a disk that works again, is noticed when nothing else happens.</summary>
    private static readonly TimeSpan RoundPeriod = TimeSpan.FromSeconds(30);

    private readonly AlertLog _alerts = new(log);
    private readonly ExpertFaultLog _expertFaults = new(monitor.Problems, log);
    private Engine _engine = null!;
    private Alarm _regularIssue = null!;
    private Alarm _productIssue = null!;
    private Alarm _round = null!;
    private Task<Engine?>? _relearning;
    private CancellationTokenSource? _relearningStop;
    private CancellationToken _stopping;

    /// <summary>The latest time that the engine may have been told.</summary>
    private DateTimeOffset _engineTime;

    private bool _owesIssue;

    /// <summary>Issues the first forecast, so that a started service always has one.</summary>
    public override Task StartAsync(CancellationToken cancellationToken)
    {
        _regularIssue = new Alarm(clock, inbox.Wake);
        _productIssue = new Alarm(clock, inbox.Wake);
        _round = new Alarm(clock, inbox.Wake);
        _round.Set(RoundPeriod);
        LoadRecent();
        _regularIssue.Set(Schedule.UntilNextIssue(clock.GetUtcNow()));
        Attempt(Issue);
        return base.StartAsync(cancellationToken);
    }

    public override void Dispose()
    {
        _regularIssue?.Dispose();
        _productIssue?.Dispose();
        _round?.Dispose();
        base.Dispose();
        _relearningStop?.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // Closing the inbox ends the loop only once all that was queued is stored.
        using var closing = stoppingToken.Register(inbox.Close);
        _stopping = stoppingToken;
        Relearn();
        inbox.Wake();

        while (await inbox.Reader.WaitToReadAsync(CancellationToken.None))
        {
            // A product ends the round, so that a flood of them cannot hold up a forecast.
            while (inbox.Reader.TryRead(out var item))
            {
                Attempt(() => Handle(item));
                if (item is Inbox.Delivery)
                    break;
            }
            if (stoppingToken.IsCancellationRequested)
                continue;
            if (_round.TakeRing())
                _round.Set(RoundPeriod);
            Attempt(Maintain);
            if (_relearning is { IsCompleted: true } relearned && !stoppingToken.IsCancellationRequested)
            {
                _relearning = null;
                Attempt(() => Adopt(relearned.GetAwaiter().GetResult()));
                monitor.IsRelearning = _relearning is not null;
            }
            bool isRegular = _regularIssue.TakeRing() || _owesIssue;
            if (isRegular)
                _regularIssue.Set(Schedule.UntilNextIssue(clock.GetUtcNow()));
            if (_productIssue.TakeRing() || isRegular)
            {
                Attempt(Issue);
                if (_relearning is null)
                    memory?.IfGrown(_engine);
            }
        }
        // It has been cancelled, but must not open the store after the service has stopped.
        await (_relearning ?? Task.CompletedTask).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private void Maintain()
    {
        LookAtClock();
        writer.Maintain(guard.IsTrusted ? guard.Now : null, inbox.Wake);
        if (writer.TakeNeedForReplay())
            Reload();
        if (!intake.TakeUndated(_engine))
            return;
        IssueSoon();
        inbox.Wake();
    }

    /// <summary>An engine cannot go back in time, and one that was loaded under a wrong clock lacks part of the store.</summary>
    private void LookAtClock()
    {
        bool wasTrusted = guard.IsTrusted;
        _owesIssue |= guard.Look();
        if (guard.Now < _engineTime - ClockGuard.Tolerance || (guard.IsTrusted && !wasTrusted))
            Reload();
        _engineTime = guard.Now;
    }

    private void Reload()
    {
        LoadRecent();
        Relearn();
        _owesIssue = true;
    }

    private void LoadRecent() => (_engine, _engineTime) = (loader.LoadRecent(), guard.Now);

    private void Relearn()
    {
        _relearningStop?.Cancel();
        _relearningStop?.Dispose();
        _relearningStop = CancellationTokenSource.CreateLinkedTokenSource(_stopping);
        monitor.IsRelearning = true;
        _relearning = loader.LoadOlderAsync(_relearningStop.Token);
        _ = _relearning.ContinueWith(_ => inbox.Wake(), TaskScheduler.Default);
    }

    private void IssueSoon()
    {
        if (!_productIssue.IsSet)
            _productIssue.Set(Schedule.BurstWindow);
    }

    private void Handle(Inbox.Item item)
    {
        if (item is Inbox.Measured measured)
        {
            LookAtClock();
            intake.Take(_engine, measured.Minute);
        }
        if (item is not Inbox.Delivery delivery)
            return;

        var receipt = Receipt.NotStored;
        try
        {
            LookAtClock();
            (receipt, bool isNews) = intake.Take(_engine, delivery.Topic, delivery.Payload);
            if (isNews)
                IssueSoon();
        }
        finally
        {
            delivery.Receipt.SetResult(receipt);
        }
    }

    private void Adopt(Engine? relearned)
    {
        if (relearned is null)
            return;
        loader.CatchUp(relearned);
        _engine = relearned;
        Issue();
        log.Relearned();
        memory?.Now(_engine);
    }

    private void Issue()
    {
        LookAtClock();
        _owesIssue = false;
        var now = guard.Now;
        var (start, stepCount) = Schedule.Horizon(now, site.TimeZone);
        long began = clock.GetTimestamp();
        var forecast = _engine.Issue(now, start, stepCount);
        var took = clock.GetElapsedTime(began);
        forecasts.Publish(forecast);
        Attempt(() => monitor.NoteIssue(EngineView.Of(_engine, now, began), took));
        _alerts.Update(_engine.Alerts);
        _expertFaults.Update(_engine.ReportFaults());
        if (guard.IsTrusted)
            writer.Add(forecast);
    }

    /// <summary>One failure must not end forecasting. If forecasts do stop, the health check says so.</summary>
    private void Attempt(Action work)
    {
        try
        {
            work();
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            log.InternalFault(error);
            monitor.NoteFault();
        }
    }
}
