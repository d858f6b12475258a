using System.Numerics.Tensors;
using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Fitting;
using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Learning;
using SolarEdge.Forecasting.Sky;

namespace SolarEdge.Forecasting.Experts.Aggregation;

/// <summary>
/// Discounted ridge regression on five sorted members of each source (Thorey et al. 2015), with its own past errors as
/// its spread. It fits the departure from the sources' mean to the members' departures from it. A missing source then
/// has the mean of the rest, and a new one joins with zeros for its past.
/// </summary>
internal sealed class DiscountedRidge : IExpert
{
    private const int Ranks = 5;

    /// <summary>The sources' mean comes before the members.</summary>
    private const int Common = 1;

    private const int MaxWidth = Common + (Ranks * WeatherArchive.MaxSources);

    /// <summary>The paper's 6e6 (W/m²)² on 6-hour means, in full sun squared times hours.</summary>
    private const double Penalty = 36;

    /// <summary>About a week of a bias of 0.05, in the same unit.</summary>
    private const double BiasPenalty = 0.05;

    /// <summary>Each night. The bias of the first weeks, before the weights were learned, says little about later ones.</summary>
    private const double BiasRetention = 0.99;

    /// <summary>A row that is t days old weighs 1 + this / t².</summary>
    private const double Discount = 20;

    /// <summary>By this age the discount adds 5 % to a row's weight.</summary>
    private const int RecentDays = 20;

    private readonly List<(string Source, long LastSeen)> _seats = [];
    private readonly LeastSquares _sums = new();
    private readonly Queue<Row> _recent = new();
    private readonly AnalogTable _errors = new(AnalogTable.IndexAxis, [0.02f, 0.1f, 0.25f], [0.1f, 0.5f]);
    private readonly LeastSquares _biasSums = new();
    private float[] _weights = [];

    /// <summary>
    /// How much of the past errors' mean has come true since. Where sources are calibrated already, it is noise.
    /// </summary>
    private float _biasTrust;

    private int Width => Common + (Ranks * _seats.Count);

    public bool TryPredict(Situation situation, Span<float> quantiles)
    {
        if (situation.Weather is not { } weather)
            return false;
        Span<float> row = stackalloc float[Width];
        float forecast = Describe(weather, row) + LeastSquares.Apply(_weights, row);
        _errors.Predict([forecast, MathF.Sqrt(weather.Variance), situation.ClearShare], forecast, quantiles);
        TensorPrimitives.Subtract(quantiles, (1 - _biasTrust) * (Levels.Mean(quantiles) - forecast), quantiles);
        return true;
    }

    public void Learn(Situation situation, float outcome)
    {
        if (situation is not { Practice: Practice.Weather, Weather: { } weather })
            return;
        for (int s = 0; s < weather.Sources.Count; s++)
            Seat(weather.Sources[s].Source.Name, situation.Step.End);
        var row = new float[Width];
        float mean = Describe(weather, row), forecast = mean + LeastSquares.Apply(_weights, row);
        float weight = situation.SquaredSunHours;

        ReadOnlySpan<float> traits = [forecast, MathF.Sqrt(weather.Variance), situation.ClearShare];
        Span<float> pastErrors = stackalloc float[Levels.Count];
        _errors.Predict(traits, 0, pastErrors);
        _biasSums.Add([Levels.Mean(pastErrors)], outcome - forecast, weight);
        _errors.Learn(traits, outcome - forecast, OutcomeWeight.SunHours(situation));
        _sums.Add(row, outcome - mean, weight);
        _recent.Enqueue(new(situation.Step.Centre, row, outcome - mean, weight));
    }

    public void Refit(long now)
    {
        while (_recent.TryPeek(out Row oldest) && oldest.Time < now - (RecentDays * Period.Day))
            _recent.Dequeue();
        LeastSquares discounted = _sums.Copy();
        foreach (Row row in _recent)
        {
            long days = 1 + ((now - row.Time) / Period.Day);
            discounted.Add(row.Predictors, row.Departure, row.Weight * Discount / (days * days));
        }
        _weights = discounted.Solve(Penalty);
        _biasTrust = Math.Clamp(LeastSquares.Apply(_biasSums.Solve(BiasPenalty), [1]), 0, 1);
        _biasSums.Fade(BiasRetention);
        _errors.Refit();
    }

    /// <summary>Writes the predictors into a row of zeros, and returns the sources' mean.</summary>
    private float Describe(WeatherOutlook weather, Span<float> row)
    {
        float mean = weather.Mean;
        row[0] = mean;
        for (int s = 0; s < weather.Sources.Count; s++)
        {
            SourceOutlook source = weather.Sources[s];
            if (SeatOf(source.Source.Name) is not (>= 0 and var seat))
                continue;
            Span<float> ranks = row.Slice(Common + (seat * Ranks), Ranks);
            Thin(source.Members, ranks);
            foreach (ref float member in ranks)
                member -= mean;
        }
        return mean;
    }

    /// <summary>Members at evenly spaced ranks around the median, which mean the same whatever the ensemble's size.</summary>
    private static void Thin(float[] members, Span<float> ranks)
    {
        Span<float> sorted = members.Length <= 256 ? stackalloc float[members.Length] : new float[members.Length];
        members.CopyTo(sorted);
        sorted.Sort();
        for (int rank = 0; rank < Ranks; rank++)
            ranks[rank] = sorted[((2 * rank) + 1) * sorted.Length / (2 * Ranks)];
    }

    private int SeatOf(string source)
    {
        for (int seat = 0; seat < _seats.Count; seat++)
        {
            if (_seats[seat].Source == source)
                return seat;
        }
        return -1;
    }

    private void Seat(string source, long time)
    {
        int seat = SeatOf(source);
        if (seat < 0 && Width < MaxWidth)
            _seats.Add((source, time));
        else
            _seats[seat < 0 ? VacateLongestSilent() : seat] = (source, time);
    }

    private int VacateLongestSilent()
    {
        int seat = _seats.IndexOf(_seats.MinBy(other => other.LastSeen));
        for (int column = Common + (seat * Ranks); column < Common + ((seat + 1) * Ranks); column++)
        {
            _sums.Forget(column);
            foreach (float[] values in _recent.Select(row => row.Predictors).Append(_weights))
            {
                if (column < values.Length)
                    values[column] = 0;
            }
        }
        return seat;
    }

    private readonly record struct Row(long Time, float[] Predictors, float Departure, float Weight);
}
