using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using SolarEdge.Forecasting;
using SolarEdge.Forecasting.Model;
using SolarEdge.Service.Status;
using SolarEdge.Storage;

namespace SolarEdge.Service;

/// <summary>The only owner of the engine, and the only writer of the store. It never waits for the network.</summary>
internal sealed class ForecastLoop(
    Site site, Inbox inbox, Intake intake, EngineLoader loader, Store store, ForecastBoard board, TimeProvider clock,
    Vitals vitals, ILogger<ForecastLoop> log, MemoryRelease? memory = null) : BackgroundService
{
    private readonly AlertLog _alerts = new(log);
    private readonly ExpertFaultLog _expertFaults = new(vitals.Problems, log);
    private Engine _engine = null!;
    private Alarm _regularIssue = null!;
    private Alarm _productIssue = null!;
    private bool _storeIsFailing;

    /// <summary>Issues the first forecast, so that a started service always has one.</summary>
    public override Task StartAsync(CancellationToken cancellationToken)
    {
        _regularIssue = new Alarm(clock, inbox.Wake);
        _productIssue = new Alarm(clock, inbox.Wake);
        _engine = loader.LoadRecent();
        _regularIssue.Set(Schedule.UntilNextIssue(clock.GetUtcNow()));
        Attempt(Issue);
        return base.StartAsync(cancellationToken);
    }

    public override void Dispose()
    {
        _regularIssue?.Dispose();
        _productIssue?.Dispose();
        base.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // Closing the inbox ends the loop only once all that was queued is stored.
        using var closing = stoppingToken.Register(inbox.Close);
        var relearning = loader.LoadOlderAsync(stoppingToken);
        _ = relearning.ContinueWith(_ => inbox.Wake(), TaskScheduler.Default);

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
            if (relearning is { IsCompleted: true } relearned)
            {
                relearning = null;
                Attempt(() => Adopt(relearned.GetAwaiter().GetResult()));
                vitals.IsRelearning = false;
            }
            bool isRegular = _regularIssue.TakeRing();
            if (isRegular)
                _regularIssue.Set(Schedule.UntilNextIssue(clock.GetUtcNow()));
            if (_productIssue.TakeRing() || isRegular)
            {
                Attempt(Issue);
                if (relearning is null)
                    memory?.IfGrown(_engine);
            }
        }
    }

    private void Handle(Inbox.Item item)
    {
        if (item is Inbox.Measured measured)
            intake.Take(_engine, measured.Minute);
        if (item is not Inbox.Delivery delivery)
            return;

        var receipt = Receipt.NotStored;
        try
        {
            (receipt, bool isNews) = intake.Take(_engine, delivery.Topic, delivery.Payload);
            if (isNews && !_productIssue.IsSet)
                _productIssue.Set(Schedule.BurstWindow);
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
        var now = DateTimeOffset.FromUnixTimeMilliseconds(clock.GetUtcNow().ToUnixTimeMilliseconds());
        var (start, stepCount) = Schedule.Horizon(now, site.TimeZone);
        long began = clock.GetTimestamp();
        var forecast = _engine.Issue(now, start, stepCount);
        var took = clock.GetElapsedTime(began);
        board.Post(forecast);
        Attempt(() => vitals.NoteIssue(EngineView.Of(_engine, now, began), took));
        _alerts.Update(_engine.Alerts);
        _expertFaults.Update(_engine.ReportFaults());
        store.Add(forecast);
        if (_storeIsFailing)
            log.StoreRecovered();
        _storeIsFailing = false;
        vitals.NoteStore(error: null);
    }

    /// <summary>One failure must not end forecasting. If forecasts do stop, the health check says so.</summary>
    private void Attempt(Action work)
    {
        try
        {
            work();
        }
        catch (StoreException error)
        {
            if (!_storeIsFailing)
                log.StoreFailed(error.Message);
            _storeIsFailing = true;
            vitals.NoteStore(error.Message);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            log.InternalFault(error);
            vitals.NoteFault();
        }
    }
}
