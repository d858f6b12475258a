using System.Globalization;
using System.IO.Compression;
using SolarEdge.Forecasting.Model;
using SolarEdge.Formats;
using SolarEdge.Physics;

namespace SolarEdge.Forecasting.Tests.Quality;

/// <summary>Real measurements, as their owners published them.</summary>
internal static class RealSeries
{
    public static Site Dtu { get; } = At(55.79064, 12.52505, 50);

    public static Site At(double latitudeDeg, double longitudeDeg, double altitudeM) =>
        new("real", new Location(latitudeDeg, longitudeDeg, altitudeM), TimeZoneInfo.Utc, null);

    /// <summary>One-minute GHI for "dtu"; five-minute GHI for "bon" and "tbl".</summary>
    public static (Site Site, Measurement[] Rows) Ghi(string name) => name == "dtu"
        ? (Dtu, DtuRows((Variables.Ghi, 1)))
        : (SiteOf(name), [.. Case($"intraday-{name}").Where(row => row.Interval.Length == TimeSpan.FromMinutes(5))]);

    public static Site SiteOf(string name) => name == "bon" ? At(40.05192, -88.37309, 230) : At(40.12498, -105.2368, 1689);

    public static IEnumerable<Measurement> Case(string name) =>
        MeasurementCsv.Read(SharedData.PathOf($"cases/{name}/measurements.csv.gz"), _ => { }).Measurements;

    public static Measurement[] DtuRows(params (string Variable, int Column)[] columns) =>
    [
        .. from cells in Cells("dtu_2016_05.csv.gz").Concat(Cells("dtu_2016_06.csv.gz"))
           let end = Time(cells[0])
           from column in columns
           where cells[column.Column].Length > 0
           select new Measurement("mast", column.Variable, new(end.AddMinutes(-1), end), Number(cells[column.Column])),
    ];

    public static IEnumerable<string[]> Cells(string file)
    {
        using var stream = File.OpenRead(SharedData.PathOf($"samples/quality/{file}"));
        using var reader = new StreamReader(
            file.EndsWith(".gz", StringComparison.Ordinal) ? new GZipStream(stream, CompressionMode.Decompress) : stream);
        reader.ReadLine();
        while (reader.ReadLine() is { } line)
            yield return line.Split(',');
    }

    public static DateTimeOffset Time(string text) =>
        DateTimeOffset.Parse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal);

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
