using System.Runtime.InteropServices;
using SolarEdge.Forecasting.Verification.Statistics;

namespace SolarEdge.Forecasting.Verification.Scoring;

/// <summary>A row with all that the tallies need, worked out once.</summary>
internal readonly record struct ScoredRow(
    long Day, double Mean, double Observed, Losses Losses, Losses? Reference, Ramp? Ramp, QuantileTerms Terms);

/// <summary>The running sums of one group of rows, and the scores that follow from them.</summary>
internal sealed class Tally(Ensemble ensemble, double nominal)
{
    private readonly Dictionary<long, DaySums> _days = [];
    private readonly Histogram _forecasts = new(2 * nominal), _observations = new(2 * nominal);
    private readonly QuantileTally? _quantiles = ensemble.Levels.Length > 0 ? new(ensemble, nominal) : null;
    private readonly RampTally _ramps = new(nominal);
    private double _count, _forecastMean, _observedMean, _forecastSquares, _observedSquares, _products, _brier;

    public void Add(in ScoredRow row)
    {
        CollectionsMarshal.GetValueRefOrAddDefault(_days, row.Day, out _).Add(row.Losses, row.Reference);
        _forecasts.Add(row.Mean);
        _observations.Add(row.Observed);
        _quantiles?.Add(row.Terms, row.Losses.Error);
        _brier += row.Losses.Brier;
        if (row.Ramp is { } ramp)
            _ramps.Add(ramp);

        // Welford's update, by which a constant forecast has exactly no variance.
        double forecastStep = row.Mean - _forecastMean, observedStep = row.Observed - _observedMean;
        _count++;
        _forecastMean += forecastStep / _count;
        _observedMean += observedStep / _count;
        _forecastSquares += forecastStep * (row.Mean - _forecastMean);
        _observedSquares += observedStep * (row.Observed - _observedMean);
        _products += forecastStep * (row.Observed - _observedMean);
    }

    public Scores Scores(ulong seed)
    {
        DaySums[] days = [.. _days.OrderBy(pair => pair.Key).Select(pair => pair.Value)];
        var bootstrap = new DayBootstrap(days, seed);
        Estimate bias = bootstrap.Of(sums => sums[Sum.Error] / sums[Sum.Rows]);
        Estimate mae = bootstrap.Of(sums => sums[Sum.Absolute] / sums[Sum.Rows]);
        Estimate rmse = bootstrap.Of(sums => Math.Sqrt(sums[Sum.Squared] / sums[Sum.Rows]));
        Estimate crps = bootstrap.Of(sums => sums[Sum.Crps] / sums[Sum.Rows]);
        double scale = _observedMean > 0 ? _observedMean : double.NaN;
        return new(
            (long)_count, days.Length, _observedMean, _forecastMean, bias, mae, rmse,
            bias.Value / scale, mae.Value / scale, rmse.Value / scale,
            _products / Math.Sqrt(_forecastSquares * _observedSquares),
            _forecasts.AreaTo(_observations),
            _ramps.Scores(),
            _quantiles?.Scores(crps, crps.Value / scale, mae.Value, _brier / _count, _observations.Uncertainty()),
            Skill([.. days.Where(day => day[Sum.PairedRows] > 0)], seed));
    }

    private SkillScores? Skill(DaySums[] days, ulong seed)
    {
        if (days.Length == 0)
            return null;
        var bootstrap = new DayBootstrap(days, seed);
        return new(
            (long)bootstrap.Total[Sum.PairedRows],
            Compare(Sum.PairedAbsolute, Sum.ReferenceAbsolute, loss => loss),
            Compare(Sum.PairedSquared, Sum.ReferenceSquared, Math.Sqrt),
            _quantiles is null ? null : Compare(Sum.PairedCrps, Sum.ReferenceCrps, loss => loss),
            _quantiles is null ? null : Compare(Sum.PairedBrier, Sum.ReferenceBrier, loss => loss));

        Comparison Compare(Sum own, Sum other, Func<double, double> scoreOf)
        {
            double Score(DaySums sums, Sum loss) => scoreOf(sums[loss] / sums[Sum.PairedRows]);
            var (statistic, pValue) = DieboldMariano.Test([.. days.Select(day => day[own] - day[other])]);
            var skill = bootstrap.Of(sums => sums[other] > 0 ? 1 - (Score(sums, own) / Score(sums, other)) : double.NaN);
            return new(Score(bootstrap.Total, own), Score(bootstrap.Total, other), skill, statistic, pValue);
        }
    }
}
