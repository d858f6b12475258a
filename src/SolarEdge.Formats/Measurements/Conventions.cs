using System.Text;

namespace SolarEdge.Formats.Measurements;

/// <summary>What a file's owner, or its format, says about it. What is left open must be certain from the file itself.</summary>
public sealed record Conventions
{
    /// <summary>A title may also be a column's number, as in #3.</summary>
    public IReadOnlyList<(string Variable, string Title)> Columns { get; init; } = [];

    public IReadOnlyList<(string Variable, string Unit)> Units { get; init; } = [];

    /// <summary>Variables whose columns are running totals.</summary>
    public IReadOnlyList<string> Counters { get; init; } = [];

    /// <summary>The title of the time column, or those of a date and a time of day, or of a start and an end.</summary>
    public IReadOnlyList<string> TimeColumns { get; init; } = [];

    /// <summary>For times that state no offset from UTC.</summary>
    public TimeZoneInfo? Zone { get; init; }

    public Stamp? Stamp { get; init; }

    /// <summary>The length of a row that has one time.</summary>
    public TimeSpan? Interval { get; init; }

    public DateOrder? DateOrder { get; init; }

    public char? DecimalMark { get; init; }

    public Encoding? Encoding { get; init; }

    /// <summary>Numbers or words that stand for a missing value.</summary>
    public IReadOnlyList<string> MissingCodes { get; init; } = [];

    public string Sensor { get; init; } = MeasurementCsv.Sensor;
}

/// <summary>Which instant of its interval a row's one time marks.</summary>
public enum Stamp
{
    Start,
    End,
    Centre,
}

public enum DateOrder
{
    Ymd,
    Dmy,
    Mdy,
}
