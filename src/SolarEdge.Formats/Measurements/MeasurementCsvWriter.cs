using System.Globalization;

namespace SolarEdge.Formats.Measurements;

/// <summary>Writes one value a row, with its sensor and flags, in a form that is read back exactly.</summary>
public static class MeasurementCsvWriter
{
    /// <returns>The number of values.</returns>
    public static int Write(TextWriter output, IEnumerable<(Measurement Measurement, FailedChecks Failed)> values)
    {
        output.Write("start,end,sensor,variable,value,flag\n");
        int count = 0;
        foreach (var ((sensor, variable, (start, end), value), failed) in values)
        {
            string number = double.IsFinite(value) ? value.ToString(CultureInfo.InvariantCulture) : "";
            output.Write(
                $"{Exact(start)},{Exact(end)},{SpreadsheetText.Write(sensor)},{SpreadsheetText.Write(variable)},{number},"
                + $"{QualityCsv.NamesOf(failed)}\n");
            count++;
        }
        return count;
    }

    private static string Exact(DateTimeOffset time) => time.Millisecond == 0
        ? Timestamp.Format(time)
        : time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);
}
