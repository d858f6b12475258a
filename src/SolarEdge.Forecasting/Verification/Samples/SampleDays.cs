namespace SolarEdge.Forecasting.Verification.Samples;

/// <summary>Picks the day with the median error in each class of sky, and the day with the largest error of all.</summary>
internal static class SampleDays
{
    /// <summary>A day competes with this share of the best day's coverage, since a lone dawn has a small error.</summary>
    private const double MinCoverage = 0.8;

    public static List<SampleDay> Pick(DayBook[] books, Observations observations)
    {
        HashSet<long> days = [];
        foreach (var book in books)
            days.UnionWith(book.Days);
        List<Candidate> candidates = [];
        foreach (long day in days)
            candidates.Add(Assess(day, Array.ConvertAll(books, book => book.Of(day)), observations));
        if (candidates.Count == 0)
            return [];
        double best = candidates.Max(day => day.Coverage);
        candidates.RemoveAll(day => day.Coverage < MinCoverage * best);
        candidates.Sort((a, b) => a.Mae != b.Mae ? a.Mae.CompareTo(b.Mae) : a.Day.CompareTo(b.Day));

        List<SampleDay> picked = [];
        foreach (var sky in (SkyClass[])[SkyClass.Clear, SkyClass.Cloudy, SkyClass.Overcast])
        {
            if (candidates.FindAll(day => day.Sky == sky) is { Count: > 0 } alike)
                Add(sky.ToString().ToLowerInvariant(), alike[alike.Count / 2], alike.Count);
        }
        if (candidates.Count > 1)
            Add("worst", candidates[^1], candidates.Count);
        return picked;

        void Add(string kind, Candidate day, int among) =>
            picked.Add(new(kind, among, Array.ConvertAll(books, book => book.Of(day.Day))));
    }

    private static Candidate Assess(long day, DayForecast[] forecasts, Observations observations)
    {
        double measured = 0, clear = 0, covered = 0;
        foreach (var step in forecasts.SelectMany(forecast => forecast.Steps))
        {
            double seconds = step.Step.Length.TotalSeconds;
            (measured, clear) = (measured + (step.Measured * seconds), clear + (step.Clear * seconds));
            covered += observations.Sky.ClearGhi.Integral(Period.Of(step.Step));
        }
        long midnight = observations.Sky.Sun.Midnight(day);
        double whole = observations.Sky.ClearGhi.Integral(new(midnight, midnight + Period.Day));
        return new(
            day, new Observation(measured, clear, 0, false).Sky, covered / Math.Max(whole, covered / forecasts.Length),
            forecasts.Where(forecast => forecast.Steps.Count > 0).Average(forecast => forecast.Mae));
    }

    private sealed record Candidate(long Day, SkyClass Sky, double Coverage, double Mae);
}
