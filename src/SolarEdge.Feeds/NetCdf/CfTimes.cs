namespace SolarEdge.Feeds.NetCdf;

/// <summary>The time of each image in a variable, by the CF conventions and by the habits of those who make the files.</summary>
internal static class CfTimes
{
    private const double MaxMeanSeconds = 3600 + 60;

    /// <summary>The best first. Where a file has a valid_time, its time is that of the run.</summary>
    private static readonly string[] KnownNames = ["valid_time", "time", "t", "start_time"];

    /// <summary>The middle of its bounds, where an image has them.</summary>
    /// <returns>The dimension that the images lie along is -1 if there is only one. A time is null if it is missing.</returns>
    public static (int Dimension, DateTimeOffset?[] Times) Of(NetCdfFile file, Variable variable)
    {
        var time = Coordinate(file, variable);
        int dimension = time is { Dimensions: [var along] } ? Array.IndexOf(variable.Dimensions[..^2], along) : -1;
        if (variable.Shape[..^2].Where((_, index) => index != dimension).Any(length => length != 1))
        {
            throw new InputException(
                $"{UserText.Quote(variable.Name)} has a dimension that is neither horizontal nor a time.",
                "Give its time units such as \"hours since 2020-01-01\", and cut other dimensions to one value.");
        }
        double coverageStart = Stated(file, "time_coverage_start");
        if (time is null)
        {
            return (-1, [Checked(coverageStart)
                ?? throw new InputException("It has no time.", "Add a time variable, or the attribute time_coverage_start.")]);
        }
        double[] seconds = Middles(file, time);
        // The file's own span is trusted last, since tools that cut or join files leave it as it was.
        if (seconds is [var only] && Checked(only) is null)
            seconds[0] = Middle(coverageStart, Stated(file, "time_coverage_end"), coverageStart);
        return (dimension, Array.ConvertAll(seconds, Checked));
    }

    /// <summary>A time along one of the variable's dimensions, or else a single one that is named as the images' own.</summary>
    private static Variable? Coordinate(NetCdfFile file, Variable variable)
    {
        string[] leading = variable.Dimensions[..^2], listed = (file.Text(variable, "coordinates") ?? "").Split(' ');
        return file.Variables
            .Where(other => TimeUnits.AreOfTime(file.Text(other, "units"))
                && (IsAlong(other) || (other.Shape is [] or [1] && Rank(other) < int.MaxValue)))
            .OrderByDescending(other => IsAlong(other) && other.Shape is not [1]).ThenBy(Rank).FirstOrDefault();

        bool IsAlong(Variable other) => other.Dimensions is [var only] && leading.Contains(only);

        int Rank(Variable other) =>
            other.Name == KnownNames[0] ? 0
            : leading.Contains(other.Name) ? 1
            : Array.IndexOf(KnownNames, other.Name) is > 0 and var place ? 1 + place
            : listed.Contains(other.Name) || file.Text(other, "standard_name") == "time" ? 1 + KnownNames.Length
            : int.MaxValue;
    }

    private static double[] Middles(NetCdfFile file, Variable time)
    {
        double[] stamps = UnixSeconds(file, time, time);
        // JAXA gives the two ends of a scan as variables of their own.
        if (time.Name == "start_time" && file["end_time"] is { } end && end.Shape.SequenceEqual(time.Shape))
            return [.. stamps.Zip(UnixSeconds(file, end, time), (start, last) => Middle(start, last, start))];
        return file[file.Text(time, "bounds")] is { } bounds && UnixSeconds(file, bounds, time) is var ends
            && ends.Length == 2 * stamps.Length
            ? [.. stamps.Zip(ends.Chunk(2), (stamp, pair) => Middle(pair[0], pair[1], stamp))]
            : stamps;
    }

    /// <summary>The stamp itself, if its bounds are missing or lie somewhere else.</summary>
    private static double Middle(double one, double other, double stamp)
    {
        var (start, end) = (Math.Min(one, other), Math.Max(one, other));
        if (Checked(start) is null || Checked(end) is null || stamp < start - MaxMeanSeconds || stamp > end + MaxMeanSeconds)
            return stamp;
        return end - start > MaxMeanSeconds
            ? throw new InputException("Its maps are means over more than an hour.", "Fetch the instantaneous product.")
            : (start + end) / 2;
    }

    /// <param name="time">Lends its units to a variable without any.</param>
    private static double[] UnixSeconds(NetCdfFile file, Variable variable, Variable time)
    {
        string units = file.Text(TimeUnits.AreOfTime(file.Text(variable, "units")) ? variable : time, "units")!;
        return Array.ConvertAll(file.Read(variable), TimeUnits.Of(units, file.Text(time, "calendar")).UnixSeconds);
    }

    private static double Stated(NetCdfFile file, string attribute) =>
        TimeUnits.Parse(file.Text(null, attribute) ?? "") is { } time ? time.ToUnixTimeMilliseconds() / 1000.0 : double.NaN;

    private static DateTimeOffset? Checked(double unixSeconds) =>
        Math.Round(unixSeconds) is >= 0 and < 7.2e9 and var whole ? DateTimeOffset.FromUnixTimeSeconds((long)whole) : null;
}
