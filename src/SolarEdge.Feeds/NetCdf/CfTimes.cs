using System.Globalization;

namespace SolarEdge.Feeds.NetCdf;

/// <summary>The time of each image in a variable, by the CF conventions.</summary>
internal static class CfTimes
{
    private const double MaxMeanSeconds = 3600 + 60;

    /// <summary>The middle of its bounds, where an image has them.</summary>
    /// <returns>The dimension that the images lie along is -1 if there is only one.</returns>
    public static (int Dimension, DateTimeOffset[] Times) Of(NetCdfFile file, Variable variable)
    {
        int dimension = Array.FindIndex(variable.Dimensions[..^2], name => IsTime(file[name]) && file[name]!.Rank == 1);
        if (variable.Shape[..^2].Where((_, index) => index != dimension).Any(length => length != 1))
        {
            throw new InputException(
                $"{UserText.Quote(variable.Name)} has a dimension that is neither horizontal nor a time.",
                "Give its time units such as \"hours since 2020-01-01\", and cut other dimensions to one value.");
        }
        var time = dimension >= 0 ? file[variable.Dimensions[dimension]]
            : new[] { file["time"], file["t"] }.FirstOrDefault(other => IsTime(other) && other!.Shape is [] or [1]);
        if (time is null)
        {
            return (-1, [Parse(file.Text(null, "time_coverage_start") ?? "") is { } stated ? Checked(stated, 0)
                : throw new InputException("It has no time.", "Add a time variable, or the attribute time_coverage_start.")]);
        }
        var (origin, unitSeconds) = Units(file, time);
        double[] values = file.Read(time);
        if (file[file.Text(time, "bounds")] is { } boundsVariable && file.Read(boundsVariable) is var bounds
            && bounds.Length == 2 * values.Length)
        {
            values = [.. bounds.Chunk(2).Select(ends => Math.Abs(ends[1] - ends[0]) * unitSeconds > MaxMeanSeconds
                ? throw new InputException("Its maps are means over more than an hour.", "Fetch the instantaneous product.")
                : ends.Average())];
        }
        return (dimension, [.. values.Select(value => Checked(origin, value * unitSeconds))]);

        bool IsTime(Variable? other) => other is not null && file.Text(other, "units")?.Contains(" since ") == true;
    }

    private static (DateTimeOffset Origin, double Seconds) Units(NetCdfFile file, Variable time)
    {
        string units = file.Text(time, "units")!, calendar = file.Text(time, "calendar") ?? "standard";
        if (calendar.ToLowerInvariant() is not ("standard" or "gregorian" or "proleptic_gregorian"))
            throw new InputException($"Its calendar, {UserText.Quote(calendar)}, is not the real one.", "Use observed data.");
        string[] parts = units.Split(" since ", 2, StringSplitOptions.TrimEntries);
        double? seconds = parts[0].ToLowerInvariant() switch
        {
            "nanoseconds" => 1e-9,
            "microseconds" => 1e-6,
            "milliseconds" or "ms" => 1e-3,
            "seconds" or "second" or "secs" or "sec" or "s" => 1,
            "minutes" or "minute" or "mins" or "min" => 60,
            "hours" or "hour" or "hrs" or "hr" or "h" => 3600,
            "days" or "day" or "d" => 86400,
            _ => null,
        };
        // Before 1583 the standard calendar is the Julian one.
        return seconds is not null && Parse(parts[1]) is { Year: > 1582 } origin
            ? (origin, seconds.Value)
            : throw new InputException(
                $"Its time units, {UserText.Quote(units)}, are not understood.",
                    "Use such as \"hours since 2020-01-01 00:00:00\".");
    }

    private static DateTimeOffset? Parse(string text)
    {
        text = text.Replace("UTC", "").Replace("GMT", "").Trim();
        var (culture, style) = (CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal);
        return DateTimeOffset.TryParseExact(text, ["yyyyMMdd'T'HHmmssK", "yyyy-M-d H"], culture, style, out var time)
            || (text.IndexOf('-') == 4 && DateTimeOffset.TryParse(text, culture, style, out time))
            ? time
            : null;
    }

    private static DateTimeOffset Checked(DateTimeOffset origin, double seconds) =>
        Math.Round(origin.ToUnixTimeSeconds() + seconds) is >= 0 and < 7.2e9 and var unix
            ? DateTimeOffset.FromUnixTimeSeconds((long)unix)
            : throw new InputException("One of its times is missing, or not from 1970 to 2198.", "Check its time units.");
}
