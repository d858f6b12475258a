using SolarEdge.Forecasting.Verification;
using SolarEdge.Storage;

namespace SolarEdge.Service.Status;

/// <summary>The few of a group's scores that an operator looks at. What the rows do not define is NaN.</summary>
/// <param name="Skill">Of the CRPS, against climatology.</param>
/// <param name="Coverage">Of P10 to P90.</param>
internal sealed record Grades(
    long Count, int Days, double Bias, double Mae, double Rmse, double Crps, double RelativeMae, double Skill, long SkillCount,
    double Coverage)
{
    public static Grades Of(Scores scores) => new(
        scores.Rows, scores.Days, scores.Bias.Value, scores.Mae.Value, scores.Rmse.Value,
        scores.Probabilistic?.Crps.Value ?? double.NaN, scores.RelativeMae, scores.Skill?.Crps?.Skill.Value ?? double.NaN,
        scores.Skill?.Rows ?? 0,
        scores.Probabilistic?.Intervals.FirstOrDefault(band => Math.Abs(band.LowLevel - 0.1) < 1e-6)?.Coverage ?? double.NaN);
}

internal sealed record LeadGrades(int OverMinutes, int UpToMinutes, Grades Grades)
{
    public static LeadGrades Of(LeadScores lead) => new(lead.OverMinutes, lead.UpToMinutes, Grades.Of(lead.Scores));
}

/// <summary>The last days' stored forecasts against what was measured, scored just as by `solaredge verify`.</summary>
/// <param name="Measured">By step; NaN where too little was.</param>
internal sealed record TrackRecord(
    string Variable, int Days, DateTimeOffset Computed, DateTimeOffset Start, float[] Measured,
    IReadOnlyList<PastForecast> Forecasts, Grades? Overall, IReadOnlyList<LeadGrades> Leads)
{
    /// <summary>One forecast in each is read, which is also the default of `solaredge verify`.</summary>
    public static readonly TimeSpan Every = TimeSpan.FromHours(1);

    private static readonly TimeSpan ClimatologySpan = TimeSpan.FromDays(31);

    /// <summary>It holds one forecast at a time, and some 50 bytes for each measurement.</summary>
    public static TrackRecord Read(
        History history, SiteFile siteFile, string variable, int days, DateTimeOffset now, CancellationToken cancellation)
    {
        // A forecast may pass its horizon, to reach a midnight.
        var (site, longestLead) = (siteFile.Site, siteFile.Forecast.Horizon + TimeSpan.FromDays(1));
        DateTimeOffset end = Schedule.Floor(now, Schedule.Step), start = end.AddDays(-days);
        int count = (int)((end - start) / Schedule.Step);
        var observations = Observations.OfOrdered(site, variable, history
            .Measurements(variable, start - longestLead - ClimatologySpan, now.AddMilliseconds(1))
            .Select(fact => (fact.Measurement, fact.Failed)));
        var verifier = new Verifier(observations, new ClimatologyReference(observations), new() { From = start, To = end });
        PastForecast[] past = [PastForecast.DayAhead(start, count, site.TimeZone), PastForecast.HourAhead(start, count)];
        foreach (var forecast in history.Forecasts(start - longestLead, end, Every))
        {
            cancellation.ThrowIfCancellationRequested();
            verifier.Add(site.Id, forecast);
            Array.ForEach(past, line => line.Offer(forecast, variable == Variables.Ghi ? forecast.Ghi : forecast.PowerKw));
        }

        var measured = new float[count];
        for (int i = 0; i < count; i++)
        {
            var from = start + (i * Schedule.Step);
            measured[i] = (float)(observations.MeanOver(new(from, from + Schedule.Step)) ?? double.NaN);
        }
        var report = verifier.Report().Forecasts.MaxBy(forecasts => forecasts.Rows.Scored);
        return new(
            variable, days, now, start, measured, past, report?.Overall is { } overall ? Grades.Of(overall) : null,
            [.. (report?.ByLead ?? []).Select(LeadGrades.Of)]);
    }
}
