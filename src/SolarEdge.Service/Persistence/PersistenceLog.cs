namespace SolarEdge.Service.Persistence;

/// <summary>The lines about the store's upkeep and the clock.</summary>
internal static partial class PersistenceLog
{
    [LoggerMessage(23, LogLevel.Warning, "{Sign}, so nothing is learned or pruned. {Remedy}")]
    public static partial void ClockDoubted(this ILogger log, string sign, string remedy);

    [LoggerMessage(700, LogLevel.Information, "The clock is trusted again.", EventName = LogEvent.Recovery + "OfClock")]
    public static partial void ClockTrusted(this ILogger log);

    [LoggerMessage(701, LogLevel.Warning, "A product of {Source} is stored, but not in use until the clock is right for it.")]
    public static partial void ProductUndated(this ILogger log, string source);

    [LoggerMessage(702, LogLevel.Warning, "Left out a minute of measurements whose time does not fit the clock.")]
    public static partial void MinuteMisdated(this ILogger log);

    [LoggerMessage(703, LogLevel.Warning, "A product of {Source} is not acknowledged: too many wait for the clock already.")]
    public static partial void TooManyUndated(this ILogger log, string source);

    [LoggerMessage(710, LogLevel.Error, "Too much waits for the store, so the oldest of it is being dropped.")]
    public static partial void QueueOverflowed(this ILogger log);

    [LoggerMessage(711, LogLevel.Error, "Recovering what can be read of the damaged store; forecasts go on. {Reason}")]
    public static partial void StoreDamaged(this ILogger log, string reason);

    [LoggerMessage(712, LogLevel.Warning, "Recovered {Measurements} measurements, {Products} products and {Forecasts} forecasts "
        + "into a new store. The damaged one is in {Folder}.")]
    public static partial void StoreSalvaged(this ILogger log, long measurements, long products, long forecasts, string folder);

    [LoggerMessage(713, LogLevel.Error, "{Reason} The damaged store stays in use as far as it works.")]
    public static partial void SalvageFailed(this ILogger log, string reason);

    [LoggerMessage(714, LogLevel.Information, "The store is near its limit of {MaxSizeMb} MB, so old {Things} make room.")]
    public static partial void Pruning(this ILogger log, int maxSizeMb, string things);

    [LoggerMessage(715, LogLevel.Information, "Rewriting the store, to bring its file under {MaxSizeMb} MB.")]
    public static partial void StoreShrinking(this ILogger log, int maxSizeMb);
}
