using SolarEdge.Storage;

namespace SolarEdge.Service.Loop;

/// <summary>Tells of each year that a rebuild has learned, since a small board needs minutes for one.</summary>
internal static partial class RelearningProgress
{
    private static readonly TimeSpan Year = TimeSpan.FromDays(365);

    public static IEnumerable<Fact> Logged(this IEnumerable<Fact> facts, ILogger log)
    {
        DateTimeOffset? due = null;
        foreach (var fact in facts)
        {
            if (fact is MeasurementFact { Measurement.Interval.End: var time } && time >= (due ??= time + Year))
            {
                log.YearRelearned(time.UtcDateTime);
                due = time + Year;
            }
            yield return fact;
        }
    }

    [LoggerMessage(4, LogLevel.Information, "Relearned the history up to {Day:yyyy-MM-dd}.")]
    private static partial void YearRelearned(this ILogger log, DateTime day);
}
