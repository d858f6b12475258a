using MQTTnet;
using MQTTnet.Protocol;
using SolarEdge.Storage;

namespace SolarEdge.Service.Mqtt;

/// <summary>
/// The forecasts that the uplink's broker has not acknowledged, as a cursor into the store. Only an acknowledgement counts
/// as delivery, so it does not matter when a dead link is noticed. The uplink alone calls it, one call at a time.
/// </summary>
internal sealed partial class Backlog(
    SiteFile site, Topics topics, Storage.History history, LatestForecast forecasts, TimeProvider clock, ILogger<Backlog> log)
{
    /// <summary>Two weeks of regular forecasts. One that is forgotten is sent again, which does no harm.</summary>
    private const int MostRemembered = 4096;

    private readonly RetryLimit _retries = new(clock);
    private readonly TimeSpan _reach = site.Uplink!.History;
    private readonly TimeSpan _every = site.Uplink.ForecastEvery;
    private readonly BacklogCursor _cursor = new(site.Storage.Directory, clock, log);

    /// <summary>The periods of the forecasts past the cursor that went out live.</summary>
    private readonly List<DateTimeOffset> _sentLive = [];

    /// <summary>The period at the cursor, if the broker has a forecast of it.</summary>
    private DateTimeOffset? _settled;

    private DateTimeOffset _offeredIssue;
    private long _offeredId;
    private int _sent;
    private bool _isOpen;
    private bool _storeIsFailing;

    /// <summary>Finds its place. A site that has none yet owes nothing from before this run's first forecast.</summary>
    public void Open()
    {
        if (_reach == TimeSpan.Zero)
            return;
        try
        {
            _cursor.Load(history.LastForecastId());
            _isOpen = true;
        }
        catch (StoreException error)
        {
            NoteFailure(error);
        }
    }

    /// <summary>The broker is owed one forecast of each period. Unless they are thinned, each is a period of its own.</summary>
    public DateTimeOffset PeriodOf(DateTimeOffset issued) => _every > TimeSpan.Zero ? Schedule.Floor(issued, _every) : issued;

    public void NoteSentLive(IssuedForecast latest)
    {
        if (_sentLive.Count == MostRemembered)
            _sentLive.RemoveAt(0);
        if (_reach > TimeSpan.Zero)
            _sentLive.Add(PeriodOf(latest.Forecast.Issued));
    }

    /// <summary>The oldest forecast that is owed, until <see cref="Acknowledge"/>; null if there is none to send now.</summary>
    public MqttApplicationMessage? Peek()
    {
        // The store may have been out of reach at the start.
        if (!_isOpen)
            Open();
        if (!_isOpen || _retries.IsResting)
            return null;
        while (FindOwed() is { } id)
        {
            try
            {
                var forecast = history.ForecastById(id);
                byte[] message = Payload.Of(ForecastJson.Write(forecast), site.Uplink!.Gzip);
                (_offeredId, _offeredIssue) = (id, forecast.Issued);
                // Only an acknowledgement takes this back.
                _retries.NoteFailure();
                return new MqttApplicationMessageBuilder().WithTopic(topics.ForecastHistory).WithPayload(message)
                    .WithQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce).Build();
            }
            catch (StoreException error)
            {
                LogSkipped(error.Message);
                _cursor.MoveTo(id);
            }
        }
        if (_sent > 0)
        {
            _cursor.Save();
            LogCaughtUp(_sent);
            _sent = 0;
        }
        return null;
    }

    public void Acknowledge()
    {
        _cursor.MoveTo(_offeredId);
        _retries.Reset();
        (_settled, _sent) = (PeriodOf(_offeredIssue), _sent + 1);
    }

    /// <summary>Saves its place, so that the next run repeats nothing.</summary>
    public void Close()
    {
        if (!_isOpen)
            return;
        FindOwed();
        _cursor.Save();
    }

    /// <summary>Moves the cursor over what went out live, is thinned out or is too old.</summary>
    private long? FindOwed()
    {
        try
        {
            // A recovered store may have lost its newest forecasts, whose ids are then given out again.
            if (history.LastForecastId() is var newest && newest < _cursor.Id)
                _cursor.MoveTo(Math.Max(newest - 1, 0));
            foreach (var (id, issued) in history.IssuesAfter(_cursor.Id, clock.GetUtcNow() - _reach))
            {
                var period = PeriodOf(issued);
                bool isThinnedOut = _every > TimeSpan.Zero && period == _settled;
                // The newest is still to go out live. It is published before it is stored, so the store is never ahead.
                if (!_sentLive.Remove(period) && !isThinnedOut)
                    return issued == forecasts.Latest?.Forecast.Issued ? null : id;
                _settled = period;
                _cursor.MoveTo(id);
            }
            _storeIsFailing = false;
        }
        catch (StoreException error)
        {
            NoteFailure(error);
        }
        return null;
    }

    private void NoteFailure(StoreException error)
    {
        if (!_storeIsFailing)
            LogHeldUp(error.Message);
        _storeIsFailing = true;
    }

    [LoggerMessage(210, LogLevel.Information, "Sent {Count} missed forecasts to the uplink's history topic.")]
    private partial void LogCaughtUp(int count);

    [LoggerMessage(211, LogLevel.Warning, "Left a forecast out of the uplink's history. {Reason}")]
    private partial void LogSkipped(string reason);

    [LoggerMessage(212, LogLevel.Warning, "The uplink's history is held up. {Reason}")]
    private partial void LogHeldUp(string reason);
}
