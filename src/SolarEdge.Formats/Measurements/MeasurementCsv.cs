using SolarEdge.Formats.Measurements;

namespace SolarEdge.Formats;

/// <summary>A file of measurements: our own CSV with start, end and a column for each variable, or a logger's table.</summary>
public sealed class MeasurementCsv
{
    /// <summary>The sensor to which values are credited, unless the file or an option names another.</summary>
    public const string Sensor = "measurements";

    private readonly Readings _readings;

    internal MeasurementCsv(Readings readings, IReadOnlyList<(string, string)> understood) =>
        (_readings, Understood) = (readings, understood);

    /// <summary>The variables that have a column.</summary>
    public IEnumerable<string> Columns => _readings.Channels.Select(channel => channel.Variable).Distinct();

    /// <summary>Every value, in the order in which it became known.</summary>
    public IEnumerable<Measurement> Measurements => _readings.Measurements();

    /// <summary>How the file was read, in words for its owner to check.</summary>
    public IReadOnlyList<(string Topic, string Reading)> Understood { get; }

    /// <param name="warn">Told of columns and values that are left out.</param>
    /// <exception cref="InputException">Any part of the file cannot be read with certainty.</exception>
    public static MeasurementCsv Read(string path, Action<string> warn, Conventions? conventions = null)
    {
        conventions ??= new Conventions();
        return new TableReader(Table.Open(InputFile.Open(path, conventions.Encoding), conventions), warn).Read();
    }
}
