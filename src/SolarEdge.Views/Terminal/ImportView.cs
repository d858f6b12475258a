namespace SolarEdge.Views.Terminal;

/// <summary>What `import` understood and did, as plain text.</summary>
internal static class ImportView
{
    public static void WriteUnderstood(TextWriter output, string path, MeasurementCsv file)
    {
        output.WriteLine(UserText.Printable(path));
        int width = file.Understood.Max(line => line.Topic.Length);
        foreach (var (topic, reading) in file.Understood)
            output.WriteLine($"  {topic.PadRight(width)}  {reading}");
        output.WriteLine();
    }

    public static void WriteTally(TextWriter output, ImportTally tally)
    {
        string[][] rows =
        [
            ["Source", "Of", "From", "To", "Count", "Flagged", "Lowest", "Highest"],
            .. tally.Series.Select(series => (string[])
            [
                UserText.Printable(series.Key.Source), series.Key.Kind, Timestamp.Format(series.Value.From),
                Timestamp.Format(series.Value.To), $"{series.Value.Count}", $"{series.Value.Flagged}",
                $"{series.Value.Lowest:G6}", $"{series.Value.Highest:G6}",
            ]),
        ];
        const int TextColumns = 4;
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];
        foreach (string[] row in rows)
        {
            var cells =
                row.Select((cell, column) => column < TextColumns ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]));
            output.WriteLine(string.Join("  ", cells).TrimEnd());
        }
        output.WriteLine();
    }

    public static void WriteOutcome(TextWriter output, ImportTally tally) => output.WriteLine(
        $"Stored: {tally.Added}. Already there: {tally.Repeated}."
        + (tally.Removed > 0 ? $" Removed first: {tally.Removed}." : "")
        + (tally.Added > 0 ? " The service learns from them when it starts." : " Nothing changed."));
}
