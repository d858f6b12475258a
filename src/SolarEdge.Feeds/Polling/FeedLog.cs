using Microsoft.Extensions.Logging;

namespace SolarEdge.Feeds.Polling;

/// <summary>Every line that feeds log.</summary>
internal static partial class FeedLog
{
    [LoggerMessage(200, LogLevel.Debug, "{Source}: {Count} new.")]
    public static partial void ProductsMade(this ILogger log, string source, int count);

    [LoggerMessage(201, LogLevel.Warning, "{Source}: {Message}")]
    public static partial void FeedFailed(this ILogger log, string source, string message);

    [LoggerMessage(202, LogLevel.Information, "{Source} delivers again.", EventName = LogEvent.Recovery + "OfSource")]
    public static partial void FeedRecovered(this ILogger log, string source);

    [LoggerMessage(203, LogLevel.Information, "Connected to the broker {Address}.", EventName = LogEvent.Recovery + "OfBroker")]
    public static partial void BrokerUp(this ILogger log, string address);

    [LoggerMessage(204, LogLevel.Warning, "The broker {Address} is down: {Reason}. Products wait for it.")]
    public static partial void BrokerDown(this ILogger log, string address, string reason);

    [LoggerMessage(205, LogLevel.Information, "Products delivered: {Products}. Not delivered: {Lost}. Problems: {Problems}.")]
    public static partial void FeedEnded(this ILogger log, int products, int lost, int problems);

    [LoggerMessage(206, LogLevel.Warning,
        "{Source} waits until {Due}, so that today's restarts do not spend its calls. To poll now, remove {Path} and restart.")]
    public static partial void PollPutOff(this ILogger log, string source, string due, string path);

    [LoggerMessage(207, LogLevel.Warning,
        "Cannot use {Path}: {Reason}. Check this user's rights, or give feed another --state; each restart now spends calls.")]
    public static partial void ScheduleFailed(this ILogger log, string path, string reason);

    [LoggerMessage(208, LogLevel.Warning, "{Warning}")]
    public static partial void SettingsWarning(this ILogger log, string warning);
}
