using SolarEdge.Storage;

namespace SolarEdge.Service.Status;

/// <summary>The stored measurements that passed their checks, as means over the forecast's steps.</summary>
internal static class StepMeans
{
    /// <summary>The engine and the verification ask the same of a step.</summary>
    private const double LeastCoverage = 0.8;

    /// <summary>An imported row may be this long, and so end well after a step that it covers.</summary>
    private static readonly TimeSpan LongestRow = TimeSpan.FromHours(3);

    /// <returns>NaN where too little was measured. Sensors of one variable are averaged, unless one inverter is named.</returns>
    public static float[] Read(History history, string variable, DateTimeOffset start, int count, string? inverter = null)
    {
        long length = Schedule.Step.Ticks;
        var steps = new (double Sum, long Weight, long Covered, long Reached)[count];
        foreach (var (row, failed) in history.Measurements(variable, start, start + (count * Schedule.Step) + LongestRow))
        {
            if (failed != FailedChecks.None || (inverter is not null && row.Sensor != inverter))
                continue;
            long from = Math.Max((row.Interval.Start - start).Ticks, 0), to = (row.Interval.End - start).Ticks;
            for (long i = from / length; i < count && i * length < to; i++)
            {
                long begin = Math.Max(from, i * length), end = Math.Min(to, (i + 1) * length);
                ref var step = ref steps[i];
                // Rows come in the order of their ends, so what lies before the last end was counted already.
                step = (step.Sum + (row.Value * (end - begin)), step.Weight + end - begin,
                    Math.Max(step.Covered + end - Math.Max(begin, step.Reached), end - begin), end);
            }
        }
        return Array.ConvertAll(
            steps, step => step.Covered >= LeastCoverage * length ? (float)(step.Sum / step.Weight) : float.NaN);
    }

    /// <summary>The reply of api/schemas/measurements.json.</summary>
    public static byte[] Write(string site, string variable, string? inverter, DateTimeOffset start, float[] means) =>
        JsonParts.About(site, json =>
        {
            json.WriteString("variable", variable);
            if (inverter is not null)
                json.WriteString("inverter", inverter);
            json.WriteString("unit", StatusText.Unit(variable));
            json.Time("start", start);
            json.WriteNumber("step_minutes", Schedule.Step.TotalMinutes);
            json.Numbers("values", means);
        });
}
