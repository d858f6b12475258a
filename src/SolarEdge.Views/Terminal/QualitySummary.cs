using SolarEdge.Forecasting.Model;
using static System.FormattableString;

namespace SolarEdge.Views.Terminal;

/// <summary>What `qc` found, in a line for each variable and each alert.</summary>
internal static class QualitySummary
{
    public static void Write(
        TextWriter writer, IEnumerable<(Measurement Measurement, FailedChecks Failed)> rows,
        IReadOnlyList<(Alert Alert, DateTimeOffset? Cleared)> alerts)
    {
        foreach (var variable in rows.CountBy(row => (row.Measurement.Variable, row.Failed)).GroupBy(count => count.Key.Variable))
        {
            int Count(Func<FailedChecks, bool> counts) => variable.Where(pair => counts(pair.Key.Failed)).Sum(pair => pair.Value);
            int all = Count(_ => true), flagged = Count(failed => failed != FailedChecks.None);
            var byCheck = QualityCsv.Checks.Select(entry => (entry.Name, Count: Count(failed => failed.HasFlag(entry.Check))))
                .Where(entry => entry.Count > 0).Select(entry => Invariant($"{entry.Name} {entry.Count:N0}"));
            string detail = flagged > 0 ? Invariant($" ({100.0 * flagged / all:0.00} %): {string.Join(", ", byCheck)}") : "";
            writer.WriteLine(Invariant($"{variable.Key}: {flagged:N0} of {all:N0} values flagged{detail}"));
        }
        WriteAlerts(writer, alerts);
        if (alerts.Count == 0)
            writer.WriteLine("No alerts.");
    }

    public static void WriteAlerts(TextWriter writer, IEnumerable<(Alert Alert, DateTimeOffset? Cleared)> alerts)
    {
        foreach (var (alert, cleared) in alerts)
        {
            string until = cleared is null ? "on" : Invariant($"to {cleared:yyyy-MM-dd}");
            string span = Invariant($"from {alert.Since:yyyy-MM-dd} {until}");
            string subject = alert.Subject == AlertSubject.Sensor ? alert.Variable
                : alert.Sensor.Length > 0 ? UserText.Quote(alert.Sensor) : "the plant";
            writer.WriteLine(
                $"alert: {QualityCsv.NameOf(alert.Kind)} of {subject} {span}{(alert.IsSetAside ? ", set aside" : "")}. "
                + alert.Message);
        }
    }
}
