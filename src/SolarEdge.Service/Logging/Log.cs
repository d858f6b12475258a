using System.Net;

namespace SolarEdge.Service.Logging;

/// <summary>The lines about the forecast loop, products, the store and the uplink.</summary>
internal static partial class Log
{
    [LoggerMessage(1, LogLevel.Information, "Forecasting for {Site}: MQTT on {Broker}, HTTP on {Http}, store in {Directory}.")]
    public static partial void Started(this ILogger log, string site, IPEndPoint broker, Uri http, string directory);

    [LoggerMessage(2, LogLevel.Information, "Forecasts now draw on the whole stored history.")]
    public static partial void Relearned(this ILogger log);

    [LoggerMessage(8, LogLevel.Information, "Resumed from the state saved at {Time:yyyy-MM-dd HH:mm} UTC.")]
    public static partial void Restored(this ILogger log, DateTime time);

    [LoggerMessage(9, LogLevel.Warning, "Forecasts draw on only a part of the stored history. It is tried again in {Hours} h.")]
    public static partial void LearnedPart(this ILogger log, double hours);

    [LoggerMessage(3, LogLevel.Error, "A fault in solaredge itself; please report it. The service carries on.")]
    public static partial void InternalFault(this ILogger log, Exception error);

    [LoggerMessage(10, LogLevel.Information, "Stored a product of {Source} ({Bytes} bytes).")]
    public static partial void ProductStored(this ILogger log, string source, int bytes);

    [LoggerMessage(11, LogLevel.Debug, "A product of {Source} was stored before.")]
    public static partial void ProductRepeated(this ILogger log, string source);

    [LoggerMessage(12, LogLevel.Warning, "Refused a product on {Topic}: {Reason}. Earlier products stay in use.")]
    public static partial void ProductRefused(this ILogger log, string topic, string reason);

    [LoggerMessage(40, LogLevel.Warning,
        "A product of {Source} is used without its impossible values: {Strays}. If this is frequent, check the sender's units.")]
    public static partial void StraysLeftOut(this ILogger log, string source, string strays);

    [LoggerMessage(13, LogLevel.Error, "A product of {Source} is in use, but not stored. {Reason}")]
    public static partial void ProductNotStored(this ILogger log, string source, string reason);

    [LoggerMessage(14, LogLevel.Warning, "Dropped {Count} measurements, because the forecast loop is too far behind.")]
    public static partial void MeasurementsDropped(this ILogger log, int count);

    [LoggerMessage(15, LogLevel.Warning, "A product of {Source} tripped that fault. It is stored, and tried at each start.")]
    public static partial void ProductSetAside(this ILogger log, string source);

    [LoggerMessage(18, LogLevel.Warning, "Alert: {Kind} of {Sensor} ({Variable}). {Advice}")]
    public static partial void AlertRaised(this ILogger log, string kind, string sensor, string variable, string advice);

    [LoggerMessage(19, LogLevel.Information, "Cleared: {Kind} of {Sensor} ({Variable}).")]
    public static partial void AlertCleared(this ILogger log, string kind, string sensor, string variable);

    [LoggerMessage(20, LogLevel.Error, "{Reason} Forecasts go on from memory.")]
    public static partial void StoreFailed(this ILogger log, string reason);

    [LoggerMessage(21, LogLevel.Information, "The store takes writes again.", EventName = LogEvent.Recovery + "OfStore")]
    public static partial void StoreRecovered(this ILogger log);

    [LoggerMessage(22, LogLevel.Warning, "Left {Count} stored records out of the replay. The first: {Reason}")]
    public static partial void FactsSkipped(this ILogger log, int count, string reason);

    [LoggerMessage(30, LogLevel.Information, "Connected to the uplink {Address} with {Version}.",
        EventName = LogEvent.Recovery + "OfUplink")]
    public static partial void UplinkUp(this ILogger log, string address, string version);

    [LoggerMessage(31, LogLevel.Warning, "The uplink {Address} is down: {Reason}. Still trying; local forecasts go on.")]
    public static partial void UplinkDown(this ILogger log, string address, string reason);

    [LoggerMessage(32, LogLevel.Warning, "The uplink refuses {Topic} ({Reason}). {Remedy}")]
    public static partial void UplinkRefuses(this ILogger log, string topic, string reason, string remedy);

    [LoggerMessage(33, LogLevel.Warning, "The uplink {Lack}. {Remedy}")]
    public static partial void UplinkLimited(this ILogger log, string lack, string remedy);

    [LoggerMessage(34, LogLevel.Error,
        "Until the store works again, products are acknowledged without being stored, so that newer ones can still come.")]
    public static partial void ProductsReleased(this ILogger log);
}
