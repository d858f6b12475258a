namespace SolarEdge.Forecasting.Satellite.Diagnostics;

/// <summary>What the satellite maps say about a site. Null stands for what the data cannot tell.</summary>
/// <param name="From">The time of the first daylight map.</param>
/// <param name="Error">Against the pyranometer, over steps of <paramref name="StepMinutes"/>.</param>
/// <param name="AdaptedError">The same, after the correction learned from the pyranometer's earlier hours.</param>
public sealed record SatelliteReport(
    string Site,
    DateTime From,
    DateTime To,
    IReadOnlyList<SourceSummary> Sources,
    int StepMinutes,
    EstimateError? Error,
    EstimateError? AdaptedError,
    IReadOnlyList<MonthSummary> Months,
    IReadOnlyList<DaySummary> Days,
    MaskSummary? Mask,
    RegimeSummary? Regimes);

/// <summary>The daylight maps that were used of one source, and its latest grid.</summary>
public sealed record SourceSummary(string Name, int Maps, int Rows, int Columns, double PixelKm, double MissingShare);

/// <summary>Mean GHI over a daylight step, in W/m².</summary>
public readonly record struct GhiEstimate(
    DateTimeOffset Start, DateTimeOffset End, double Ghi, double AdaptedGhi, double ClearGhi, double? MeasuredGhi);

/// <summary>In W/m², estimated less measured.</summary>
public sealed record EstimateError(int Steps, double MeasuredMean, double Bias, double Mae, double Rmse);

/// <summary>Means over the month's complete days, and their count by <see cref="DayIndices.Sky"/>.</summary>
public sealed record MonthSummary(
    int Year, int Month, double KwhM2, double Clearness, double Variability,
    int Clear, int Intermittent, int Overcast, EstimateError? Error);

/// <param name="Date">In local solar time.</param>
public sealed record DaySummary(DateOnly Date, DayIndices Satellite, DayIndices? Measured);

/// <summary>A day's irradiation, and its clearness and variability indices (Ayet and Tandeo 2018, equations 3 and 4).</summary>
public sealed record DayIndices(double KwhM2, double Clearness, double Variability)
{
    public const string Clear = "clear", Intermittent = "intermittent", Overcast = "overcast";

    public string Sky => (Clearness, Variability) switch
    {
        ( >= 0.85, < 1.2) => Clear,
        ( < 0.5, < 1) => Overcast,
        _ => Intermittent,
    };
}

/// <summary>The mask at the last map. Cells run south to north, and west to east in a row, with the site in the middle.</summary>
/// <param name="Days">The days of the season in which analogs are sought.</param>
public sealed record MaskSummary(
    int Days, int Side, double CellHeightKm, double CellWidthKm, double Threshold,
    IReadOnlyList<double?> Correlations, IReadOnlyList<int> Cells);

/// <summary>The clusters of the season's maps in the space of the four features (Ayet and Tandeo 2018, section 4).</summary>
/// <param name="Clusters">From the least cloudy to the most.</param>
public sealed record RegimeSummary(
    int Maps, double Silhouette, IReadOnlyList<Regime> Clusters, IReadOnlyList<Transitions> Transitions);

public sealed record Regime(double Share, double CloudFraction, double CloudSpread, double ClearIntensity, double CloudIntensity);

/// <param name="LikeliestShare">Equation 11: the share of pairs that took their cluster's likeliest transition.</param>
/// <param name="ChanceShare">The share that ended in the commonest cluster, which can be guessed without a map.</param>
/// <param name="Probabilities">[from][to]. A row is zero if no pair began there.</param>
public sealed record Transitions(int LeadHours, int Pairs, double LikeliestShare, double ChanceShare, double[][] Probabilities);
