using SolarEdge.Forecasting.Model;
using SolarEdge.Formats.Measurements;

namespace SolarEdge.Formats.Tests.Measurements;

/// <summary>A file that a test writes, and what came of reading it.</summary>
internal sealed class LoggerFile
{
    public LoggerFile(string text, Conventions conventions)
    {
        using var folder = new ScratchFolder();
        byte[] bytes = conventions.Encoding?.GetBytes(text) ?? Samples.Utf8(text);
        Csv = MeasurementCsv.Read(folder.Write("m.csv", bytes), Warnings.Add, conventions);
    }

    public static Conventions UtcStarts { get; } = new() { Zone = TimeZoneInfo.Utc, Stamp = Stamp.Start };

    public MeasurementCsv Csv { get; }

    public List<string> Warnings { get; } = [];

    public Measurement[] All => [.. Csv.Measurements];

    public double[] Values => [.. All.Select(measurement => Math.Round(measurement.Value, 6))];

    /// <summary>In UTC, as in 12:00-12:15.</summary>
    public string[] Spans =>
        [.. All.Select(measurement => $"{measurement.Interval.Start:HH:mm}-{measurement.Interval.End:HH:mm}")];

    public static string Refusal(string text, Conventions conventions) =>
        Assert.Throws<InputException>(() => new LoggerFile(text, conventions)).Message;
}
