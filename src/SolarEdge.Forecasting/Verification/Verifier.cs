using SolarEdge.Forecasting.Quality;
using SolarEdge.Forecasting.Verification.Ranking;
using SolarEdge.Forecasting.Verification.Samples;
using SolarEdge.Forecasting.Verification.Scoring;

namespace SolarEdge.Forecasting.Verification;

/// <summary>
/// Scores forecasts against observations as they stream past. It keeps sums rather than rows, so its memory grows with the
/// days covered and hardly with the rows. It is not thread-safe.
/// </summary>
public sealed class Verifier(Observations observations, Reference reference, VerificationOptions options)
{
    /// <summary>Bounds the memory that a product file can claim.</summary>
    private const int MaxScorecards = 64;

    private readonly List<Scorecard> _scorecards = [];
    private readonly SourceTable _sources = new(observations, options);
    private Scorecard? _latest;

    /// <summary>Scores a row. Rows of one name and one set of levels are reported together.</summary>
    public void Add(string name, ForecastRow row)
    {
        if (_latest?.Holds(name, row.Levels) != true)
        {
            _latest = _scorecards.Find(card => card.Holds(name, row.Levels));
            if (_latest is null)
                _scorecards.Add(_latest = new(name, row.Levels, observations, reference, options));
        }
        _latest.Add(row);
    }

    /// <summary>Scores each step of an issued forecast, if it has the variable.</summary>
    public void Add(string name, Forecast forecast) => Add(name, forecast, value => value);

    /// <param name="asPublished">Cuts a value to its published digits, which decides whether a quantile equals a zero.</param>
    public void Add(string name, Forecast forecast, Func<float, double> asPublished)
    {
        if ((observations.Variable == Variables.Ghi ? forecast.Ghi : forecast.PowerKw) is not { } series)
            return;
        double[] levels = [.. forecast.Levels], quantiles = new double[levels.Length];
        for (int step = 0; step < series.Mean.Length; step++)
        {
            for (int level = 0; level < levels.Length; level++)
                quantiles[level] = asPublished(series.Quantiles[level][step]);
            Add(name, new ForecastRow(
                forecast.Issued, StepOf(forecast.Start, forecast.Step, step), asPublished(series.Mean[step]), levels, quantiles));
        }
    }

    /// <summary>
    /// Scores a weather product that has the variable, as issued when it became available and with its sorted members as
    /// quantiles, and enters it for the ranking. Products come in the order in which they became available.
    /// </summary>
    /// <returns>The reason if it is refused, or null.</returns>
    public string? Add(Product product)
    {
        if (product is not WeatherProduct given || !given.Variables.ContainsKey(observations.Variable))
            return null;
        var weather = (WeatherProduct)StrayValues.RemoveFrom(given, observations.Sky, out _);
        float[][] members = weather.Variables[observations.Variable];
        // A fault outside the chosen times is no concern of this verification.
        var end = StepOf(weather.Start, weather.Step, members[0].Length - 1).End;
        if (end > options.From && weather.Start < options.To && ProductChecks.Problem(weather, observations.Sky) is { } problem)
            return problem;
        double[] levels = Ensemble.Even(members.Length > 1 ? members.Length : 0), sorted = new double[levels.Length];
        if (_scorecards.Count >= MaxScorecards && !_scorecards.Exists(card => card.Holds(product.Source, levels)))
            return $"{MaxScorecards} other sources or sizes of ensemble came before it; verify it from a file of its own";

        for (int step = 0; step < members[0].Length; step++)
        {
            float[] values = [.. members.Select(member => member[step])];
            double mean = Members.FillMissing(values);
            for (int member = 0; member < sorted.Length; member++)
                sorted[member] = values[member];
            Array.Sort(sorted);
            var interval = StepOf(weather.Start, weather.Step, step);
            Add(product.Source, new ForecastRow(product.Available, interval, mean, levels, sorted));
            if (!double.IsNaN(mean))
                _sources.Add(product.Source, product.Available.ToUnixTimeSeconds(), Period.Of(interval), values);
        }
        return null;
    }

    public VerificationReport Report() => new(
        observations.Site.Id,
        observations.Variable,
        observations.Variable == Variables.Ghi ? "W/m²" : "kW",
        reference.Name,
        options.IncludeNight,
        options.Seed,
        observations.Counts,
        [.. ByName().Select(card => card.Report())],
        SourceRanking.Of(_sources.SharedSteps()));

    /// <summary>Days to show, chosen by rule. There are none without <see cref="VerificationOptions.KeepDays"/>.</summary>
    public IReadOnlyList<SampleDay> PickDays() =>
        options.KeepDays ? SampleDays.Pick([.. ByName().Select(card => card.Days!)], observations) : [];

    private IEnumerable<Scorecard> ByName() => _scorecards.OrderBy(card => card.Name, StringComparer.Ordinal);

    private static Interval StepOf(DateTimeOffset start, TimeSpan length, int step) =>
        new(start.AddTicks(step * length.Ticks), start.AddTicks((step + 1) * length.Ticks));
}
