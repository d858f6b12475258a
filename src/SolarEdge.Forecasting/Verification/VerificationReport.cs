namespace SolarEdge.Forecasting.Verification;

// The names of these records' properties are the keys of `verify --json`, so they never change. A score is in the variable's
// unit, a relative score or share is a fraction, and NaN means that the rows do not define it.

/// <param name="Reference">What skill is measured against.</param>
/// <param name="Ranking">Null unless products were verified and share some steps.</param>
public sealed record VerificationReport(
    string Site,
    string Variable,
    string Unit,
    string Reference,
    bool IncludesNight,
    ulong Seed,
    MeasurementCounts Measurements,
    IReadOnlyList<ForecastReport> Forecasts,
    RankingReport? Ranking);

/// <param name="From">The start of the first usable one.</param>
/// <param name="To">The end of the last.</param>
public sealed record MeasurementCounts(long Used, long FailedChecks, DateTimeOffset? From, DateTimeOffset? To);

/// <summary>One forecast file, record or source.</summary>
/// <param name="From">The start of the first step that was read, scored or not.</param>
/// <param name="Overall">Null if no row could be scored.</param>
public sealed record ForecastReport(
    string Name,
    IReadOnlyList<double> Levels,
    DateTimeOffset From,
    DateTimeOffset To,
    RowCounts Rows,
    Scores? Overall,
    IReadOnlyList<LeadScores> ByLead,
    IReadOnlyList<GroupScores> ByMonth,
    IReadOnlyList<GroupScores> BySky,
    IReadOnlyList<GroupScores> ByVariability);

/// <summary>Each row that was read is scored or left out, for the first of these reasons that applies.</summary>
/// <param name="NotSelected">Outside the chosen times or leads, or begun over a minute before the issue.</param>
/// <param name="Incomplete">A value of the forecast is missing.</param>
/// <param name="Unmeasured">Too little of the step has measurements that passed the checks.</param>
/// <param name="Interpolated">Of the scored rows, those whose observation is part of a longer measurement.</param>
public sealed record RowCounts(
    long Read, long Scored, long NotSelected, long Night, long Incomplete, long Unmeasured, long Interpolated);

public sealed record LeadScores(int OverMinutes, int UpToMinutes, Scores Scores);

public sealed record GroupScores(string Name, Scores Scores);

/// <param name="Low">With <paramref name="High"/>, the 95 % bootstrap interval.</param>
public sealed record Estimate(double Value, double Low, double High);

/// <summary>The scores of a set of rows. Relative ones are over the observed mean.</summary>
/// <param name="Bias">Forecast minus observed.</param>
/// <param name="Ksi">The area between the distributions of the forecast means and of the observations.</param>
/// <param name="Probabilistic">Null for a forecast without quantiles.</param>
/// <param name="Skill">Null if the reference covers none of the rows.</param>
public sealed record Scores(
    long Rows,
    int Days,
    double ObservedMean,
    double ForecastMean,
    Estimate Bias,
    Estimate Mae,
    Estimate Rmse,
    double RelativeBias,
    double RelativeMae,
    double RelativeRmse,
    double Correlation,
    double Ksi,
    RampScores? Ramps,
    ProbabilisticScores? Probabilistic,
    SkillScores? Skill);

/// <summary>Changes between consecutive scored steps of one issue, per minute. Means and P95 are of their sizes.</summary>
public sealed record RampScores(
    long Count, double ObservedMean, double ForecastMean, double ObservedP95, double ForecastP95, double Mae, double Ksi);

/// <param name="Pinball">The mean over the levels.</param>
/// <param name="Brier">Of the three sky classes, from 0 to 2.</param>
/// <param name="RankHistogram">The share of observations below the first quantile, between each two, and above the last.</param>
/// <param name="Intervals">Central intervals, widest first.</param>
/// <param name="Spread">The root of the mean forecast variance, which should equal the RMSE (Fortin et al. 2014).</param>
public sealed record ProbabilisticScores(
    Estimate Crps,
    double RelativeCrps,
    double Pinball,
    double Brier,
    CrpsDecomposition Decomposition,
    MomentContributions McCrps,
    IReadOnlyList<LevelScores> ByLevel,
    IReadOnlyList<double> RankHistogram,
    IReadOnlyList<IntervalScores> Intervals,
    double Spread,
    IReadOnlyList<SpreadBin> SpreadAgainstError);

/// <summary>CRPS = reliability - resolution + uncertainty (Hersbach 2000).</summary>
public sealed record CrpsDecomposition(double Reliability, double Resolution, double Uncertainty);

/// <summary>CRPS = the mean's MAE - the gain from the variance - the gain from the shape (Le Gal La Salle et al. 2020).</summary>
public sealed record MomentContributions(double MeanOnly, double VarianceGain, double ShapeGain);

/// <param name="ObservedBelow">The share of observations below the quantile: a point of the reliability diagram.</param>
public sealed record LevelScores(double Level, double ObservedBelow, double Pinball);

/// <param name="Width">The mean width, which measures sharpness.</param>
public sealed record IntervalScores(double LowLevel, double HighLevel, double Coverage, double Width);

public sealed record SpreadBin(long Rows, double Spread, double Rmse);

/// <summary>The forecast against the reference, on the rows that both have. The last two need quantiles.</summary>
public sealed record SkillScores(long Rows, Comparison Mae, Comparison Rmse, Comparison? Crps, Comparison? Brier);

/// <param name="Skill">1 - forecast / reference.</param>
/// <param name="DieboldMariano">The test's statistic; negative when the forecast is the better.</param>
/// <param name="PValue">Two-sided.</param>
public sealed record Comparison(double Forecast, double Reference, Estimate Skill, double DieboldMariano, double PValue);

/// <summary>Sources and members on the steps that all the sources share, best first.</summary>
/// <param name="LeftOut">Sources with too few steps to take part.</param>
/// <param name="Members">Those of sources that have several.</param>
/// <param name="Modes">The best fixed weights of the sorted members, by how many principal components they may use.</param>
public sealed record RankingReport(
    int Steps,
    IReadOnlyList<string> LeftOut,
    IReadOnlyList<RankedForecast> Sources,
    IReadOnlyList<RankedForecast> Members,
    double EqualWeightsRmse,
    double BestWeightsRmse,
    IReadOnlyList<SourceWeight> BestWeights,
    IReadOnlyList<ModeScores> Modes);

/// <param name="Member">Null for the mean of a source's members.</param>
/// <param name="Rank">By RMSE, from 1.</param>
public sealed record RankedForecast(
    string Source, int? Member, int Rank, double Bias, double Mae, double Rmse, IReadOnlyList<SkyRank> BySky);

public sealed record SkyRank(string Name, int Rank, double Rmse);

public sealed record SourceWeight(string Source, double Weight);

/// <param name="Explained">The share of the members' sum of squares that these modes hold.</param>
public sealed record ModeScores(int Modes, double Explained, double Rmse);
