using Microsoft.Extensions.Hosting;
using SolarEdge.Service.Hosting;
using SolarEdge.Service.Persistence;

namespace SolarEdge.Service.Loop;

/// <summary>The only owner of the engine, and the only writer of the store. It never waits for the network.</summary>
internal sealed class ForecastLoop(
    SiteFile siteFile, Inbox inbox, Intake intake, LiveEngine live, StoreWriter writer, ClockGuard guard,
    LatestForecast forecasts, TimeProvider clock, ServiceMonitor monitor, IHostApplicationLifetime lifetime,
    ILogger<ForecastLoop> log) : BackgroundService
{
    /// <summary>How soon a step of the clock, or a disk that works again, is noticed when nothing else happens.</summary>
    private static readonly TimeSpan RoundPeriod = TimeSpan.FromSeconds(30);

    private readonly AlertLog _alerts = new(log);
    private readonly ExpertFaultLog _expertFaults = new(monitor.Problems, log);
    private readonly HealthLog _health = new(log);
    private Alarm _regularIssue = null!;
    private Alarm _productIssue = null!;
    private Alarm _round = null!;

    /// <summary>The latest time that the engine may have been told.</summary>
    private DateTimeOffset _engineTime;

    private bool _owesIssue;

    /// <summary>A start that fails, as on a port in use, must end with that error alone.</summary>
    private bool HasStarted => lifetime.ApplicationStarted.IsCancellationRequested;

    /// <summary>Issues the first forecast, so that a started service always has one.</summary>
    public override Task StartAsync(CancellationToken cancellationToken)
    {
        _regularIssue = new Alarm(clock, inbox.Wake);
        _productIssue = new Alarm(clock, inbox.Wake);
        _round = new Alarm(clock, inbox.Wake);
        _round.Set(RoundPeriod);
        Load();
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
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // Closing the inbox ends the loop only once all that was queued is stored.
        using var closing = stoppingToken.Register(inbox.Close);
        using var started = lifetime.ApplicationStarted.Register(inbox.Wake);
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
            bool isRegular = _regularIssue.TakeRing() || _owesIssue;
            if (isRegular)
                _regularIssue.Set(Schedule.UntilNextIssue(clock.GetUtcNow()));
            if (_productIssue.TakeRing() || isRegular)
            {
                Attempt(Issue);
                Attempt(live.AfterIssue);
            }
            if (HasStarted && forecasts.Latest?.Forecast.HealthReasons is { } reasons)
                _health.Update(reasons);
        }
        await live.StopAsync(saves: HasStarted);
    }

    private void Maintain()
    {
        LookAtClock();
        writer.Maintain(guard.IsTrusted ? guard.Now : null, inbox.Wake);
        if (writer.TakeNeedForReplay())
            Reload();
        _owesIssue |= live.Maintain();
        if (!intake.TakeUndated(live.Engine))
            return;
        IssueSoon();
        inbox.Wake();
    }

    /// <summary>An engine cannot go back in time, and one that was loaded under a wrong clock lacks part of the store.</summary>
    private void LookAtClock()
    {
        bool wasTrusted = guard.IsTrusted;
        bool hasStepped = guard.Look();
        _owesIssue |= hasStepped;
        if (guard.Now < _engineTime - ClockGuard.Tolerance || (guard.IsTrusted && (hasStepped || !wasTrusted)))
            Reload();
        _engineTime = guard.Now;
    }

    private void Reload()
    {
        Load();
        _owesIssue = true;
    }

    private void Load()
    {
        _engineTime = guard.Now;
        live.Load();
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
            intake.Take(live.Engine, measured.Minute);
        }
        if (item is not Inbox.Delivery delivery)
            return;

        var receipt = Receipt.NotStored;
        try
        {
            LookAtClock();
            (receipt, bool isNews) = intake.Take(live.Engine, delivery.Topic, delivery.Payload);
            if (isNews)
                IssueSoon();
        }
        finally
        {
            delivery.Receipt.SetResult(receipt);
        }
    }

    private void Issue()
    {
        LookAtClock();
        _owesIssue = false;
        var now = guard.Now;
        var (start, stepCount) = Schedule.Steps(now, siteFile.Forecast.Horizon, siteFile.Site.TimeZone);
        long began = clock.GetTimestamp();
        var forecast = live.Engine.Issue(now, start, stepCount);
        forecast = forecast with { HealthReasons = [.. forecast.HealthReasons!, .. live.HealthReasons] };
        var took = clock.GetElapsedTime(began);
        forecasts.Publish(forecast);
        Attempt(() => monitor.NoteIssue(EngineView.Of(live.Engine, now, began), took));
        _alerts.Update(live.Engine.Alerts);
        _expertFaults.Update(live.Engine.ReportFaults());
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
