using SolarEdge.Forecasting.Verification.Scoring;

namespace SolarEdge.Forecasting.Verification.Statistics;

/// <summary>Percentile intervals from drawing whole days with replacement.</summary>
internal sealed class DayBootstrap
{
    /// <summary>Fewer days give intervals and tests that look surer than they are.</summary>
    public const int MinDays = 10;

    private const int Resamples = 999;

    /// <summary>The 25th of 999 sorted values is their 2.5 % point.</summary>
    private const int Tail = 25;

    private readonly DaySums _total;
    private readonly DaySums[] _resamples;

    public DayBootstrap(DaySums[] days, ulong seed)
    {
        foreach (ref var day in days.AsSpan())
            _total.Add(day);
        var random = new SplitMix(seed);
        _resamples = new DaySums[days.Length >= MinDays ? Resamples : 0];
        foreach (ref var resample in _resamples.AsSpan())
        {
            for (int draw = 0; draw < days.Length; draw++)
                resample.Add(days[random.Next(days.Length)]);
        }
    }

    public DaySums Total => _total;

    public Estimate Of(Func<DaySums, double> score)
    {
        double[] values = [.. _resamples.Select(score).Order()];
        return values.Length > 0 && values.All(double.IsFinite)
            ? new(score(_total), values[Tail - 1], values[^Tail])
            : new(score(_total), double.NaN, double.NaN);
    }
}
