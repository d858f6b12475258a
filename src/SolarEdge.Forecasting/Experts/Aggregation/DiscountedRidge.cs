using System.Numerics.Tensors;
using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Fitting;
using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Predictors;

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

    private readonly List<(string Source, long LastSeen)> _slots = [];
    private readonly LeastSquares _sums = new();
    private readonly Queue<Row> _recent = new();
    private readonly AnalogTable _errors = new(AnalogTable.IndexAxis, [0.02f, 0.1f, 0.25f], [0.1f, 0.5f]);
    private readonly LeastSquares _biasSums = new();
    private float[] _weights = [];

    /// <summary>
    /// How much of the past errors' mean has come true since. Where sources are calibrated already, it is noise.
    /// </summary>
    private float _biasTrust;

    public SampleKind? LearnsFrom => SampleKind.Weather;

    private int Width => Common + (Ranks * _slots.Count);

    /// <summary>The sources' mean, then each one's departures from it. A training sample gives a new source its slot.</summary>
    public float[] PredictorsOf(StepInputs inputs)
    {
        if (inputs.Weather is not { } weather)
            return [];
        for (int s = 0; s < weather.Sources.Count && inputs.Sample.Kind == LearnsFrom; s++)
            TakeSlot(weather.Sources[s].Source.Name, inputs.Issue.Issued);
        var row = new float[Width];
        row[0] = weather.Mean;
        foreach (SourceOutlook source in weather.Sources)
        {
            if (SlotOf(source.Source.Name) is not (>= 0 and var slot))
                continue;
            Span<float> ranks = row.AsSpan(Common + (slot * Ranks), Ranks);
            Thin(source.Members, ranks);
            TensorPrimitives.Subtract(ranks, weather.Mean, ranks);
        }
        return row;
    }

    public bool TryPredict(Sample sample, float[] predictors, Span<float> quantiles)
    {
        if (sample.Weather is not { } weather)
            return false;
        float forecast = weather.Mean + Vectors.Dot<float>(_weights, predictors);
        _errors.Predict([forecast, MathF.Sqrt(weather.Variance), sample.ClearShare], forecast, quantiles);
        TensorPrimitives.Subtract(quantiles, (1 - _biasTrust) * (Levels.Mean(quantiles) - forecast), quantiles);
        return true;
    }

    public void Learn(Sample sample, float[] predictors, float outcome)
    {
        if (sample.Weather is not { } weather)
            return;
        float mean = weather.Mean, forecast = mean + Vectors.Dot<float>(_weights, predictors);
        float weight = sample.SquaredSunHours;

        ReadOnlySpan<float> traits = [forecast, MathF.Sqrt(weather.Variance), sample.ClearShare];
        Span<float> pastErrors = stackalloc float[Levels.Count];
        _errors.Predict(traits, 0, pastErrors);
        _biasSums.Add([Levels.Mean(pastErrors)], outcome - forecast, weight);
        _errors.Learn(traits, outcome - forecast, OutcomeWeight.SunHours(sample));
        _sums.Add(predictors, outcome - mean, weight);
        _recent.Enqueue(new(sample.Step.Centre, predictors, outcome - mean, weight));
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
        _biasTrust = Math.Clamp(Vectors.Dot(_biasSums.Solve(BiasPenalty), [1]), 0, 1);
        _biasSums.Fade(BiasRetention);
        _errors.Refit();
    }

    public void Persist(StateStream state)
    {
        _weights = state.Parts(_sums, _errors, _biasSums).Value(ref _biasTrust).Array(_weights);
        state.Items(_slots, _slots.Add, slot => (state.Text(slot.Source), state.Pass(slot.LastSeen)));
        state.Items(_recent, _recent.Enqueue, row =>
            new(state.Pass(row.Time), state.Array(row.Predictors), state.Pass(row.Departure), state.Pass(row.Weight)));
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

    private int SlotOf(string source) => _slots.FindIndex(slot => slot.Source == source);

    private void TakeSlot(string source, long time)
    {
        int slot = SlotOf(source);
        if (slot < 0 && Width < MaxWidth)
            _slots.Add((source, time));
        else
            _slots[slot < 0 ? VacateLongestSilent() : slot] = (source, time);
    }

    private int VacateLongestSilent()
    {
        int slot = _slots.IndexOf(_slots.MinBy(other => other.LastSeen));
        for (int column = Common + (slot * Ranks); column < Common + ((slot + 1) * Ranks); column++)
        {
            _sums.Forget(column);
            foreach (float[] values in _recent.Select(row => row.Predictors).Append(_weights))
            {
                if (column < values.Length)
                    values[column] = 0;
            }
        }
        return slot;
    }

    private readonly record struct Row(long Time, float[] Predictors, float Departure, float Weight);
}
