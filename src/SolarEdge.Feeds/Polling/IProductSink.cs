namespace SolarEdge.Feeds.Polling;

/// <summary>Where products go. Several sources call it at once.</summary>
internal interface IProductSink
{
    /// <summary>Waits while it is full, so that a source makes no more than can be sent.</summary>
    Task SendAsync(FeedProduct product, CancellationToken cancellation);

    /// <summary>A source has finished a poll.</summary>
    void EndPoll()
    {
    }
}
