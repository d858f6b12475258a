using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Blending;

/// <summary>One expert's quantiles, and the share of its weight that it takes here.</summary>
internal readonly record struct ExpertForecast(float[] Quantiles, float Confidence = 1);

/// <summary>
/// Averages the quantiles of the experts that answered, with weights learned by lead time and by quantile: exponential
/// weights on the linearised pinball loss with a second-order rate, after Berrisch and Ziel's CRPS learning (2023). An
/// expert that abstains gains and loses nothing. A day is one round, since the errors of one day are not independent.
/// </summary>
internal sealed class OnlineBlend : IPersistent
{
    /// <summary>Weights are learned for the lower tail, the median and the upper tail, and interpolated between.</summary>
    private const int Anchors = 3;

    private const float DailyRetention = 1 - (1 / 400f);
    private const float Rate = 0.5f;

    /// <summary>Bounds how far an expert can fall behind, so that it can come back.</summary>
    private const float MaxExponent = 5;

    private readonly int _expertCount;
    private readonly Record[] _records;

    /// <param name="priorWeights">Each expert's weight before any outcome, by lead in hours.</param>
    public OnlineBlend(IReadOnlyList<Func<float, float>> priorWeights)
    {
        _expertCount = priorWeights.Count;
        _records = new Record[BlendCell.Count * _expertCount * Anchors];
        for (int i = 0; i < _records.Length; i++)
        {
            (int cell, int expert) = Math.DivRem(i / Anchors, _expertCount);
            _records[i].Weight = _records[i].Prior = priorWeights[expert](BlendCell.LeadHoursOf(cell));
        }
    }

    /// <summary>At least one expert must be present.</summary>
    public float[] Combine(Sample sample, ExpertForecast?[] forecasts)
    {
        var cell = BlendCell.Of(sample);
        var blended = new float[Levels.Count];
        Span<float> totals = stackalloc float[Anchors], weights = stackalloc float[Anchors];
        for (int side = 0; side < 2; side++)
        {
            totals.Clear();
            for (int expert = 0; expert < _expertCount; expert++)
            {
                for (int anchor = 0; anchor < Anchors; anchor++)
                    totals[anchor] += (forecasts[expert]?.Confidence ?? 0) * RecordsOf(cell.Lower + side, expert)[anchor].Weight;
            }
            for (int expert = 0; expert < _expertCount; expert++)
            {
                if (forecasts[expert] is not var (quantiles, confidence))
                    continue;
                for (int anchor = 0; anchor < Anchors; anchor++)
                    weights[anchor] =
                        cell.Share(side) * confidence * RecordsOf(cell.Lower + side, expert)[anchor].Weight / totals[anchor];
                for (int level = 0; level < Levels.Count; level++)
                {
                    (int tail, float tailShare) = TailOf(level);
                    blended[level] += quantiles[level] * (weights[1] + (tailShare * (weights[tail] - weights[1])));
                }
            }
        }
        Levels.Rearrange(blended);
        return blended;
    }

    /// <summary>Adds each expert's weight in the median that <see cref="Combine"/> gives.</summary>
    public void AddWeights(Sample sample, ExpertForecast?[] forecasts, Span<float> sums)
    {
        var cell = BlendCell.Of(sample);
        Span<float> weights = stackalloc float[_expertCount];
        for (int side = 0; side < 2; side++)
        {
            float total = 0;
            for (int expert = 0; expert < _expertCount; expert++)
                total += weights[expert] = (forecasts[expert]?.Confidence ?? 0) * RecordsOf(cell.Lower + side, expert)[1].Weight;
            for (int expert = 0; expert < _expertCount; expert++)
                sums[expert] += cell.Share(side) * weights[expert] / total;
        }
    }

    public void Learn(Sample sample, ExpertForecast?[] forecasts, float[] blended, float outcome)
    {
        var cell = BlendCell.Of(sample);
        Span<float> regrets = stackalloc float[Anchors];
        for (int expert = 0; expert < _expertCount; expert++)
        {
            if (forecasts[expert] is not var (quantiles, confidence))
                continue;
            regrets.Clear();
            for (int level = 0; level < Levels.Count; level++)
            {
                float slope = (outcome < blended[level] ? 1 : 0) - Levels.All[level];
                float regret = confidence * sample.Clear * Levels.Mass[level] * slope * (blended[level] - quantiles[level]);
                (int tail, float tailShare) = TailOf(level);
                regrets[tail] += tailShare * regret;
                regrets[1] += (1 - tailShare) * regret;
            }
            for (int side = 0; side < 2; side++)
            {
                for (int anchor = 0; anchor < Anchors; anchor++)
                    RecordsOf(cell.Lower + side, expert)[anchor].Today += cell.Share(side) * regrets[anchor];
            }
        }
    }

    public void Refit()
    {
        foreach (ref Record record in _records.AsSpan())
        {
            if (record.Today == 0)
                continue;
            record.Regret = (DailyRetention * record.Regret) + record.Today;
            record.Squares = (DailyRetention * record.Squares) + (record.Today * record.Today);
            record.Today = 0;
            if (record.Squares <= 0)
                continue;
            float unit = MathF.Sqrt(record.Squares) / Rate;
            record.Regret = Math.Clamp(record.Regret, -MaxExponent * unit, MaxExponent * unit);
            record.Weight = record.Prior * MathF.Exp(record.Regret / unit);
        }
    }

    public void Persist(StateStream state) => state.Values(_records);

    private static (int Anchor, float Share) TailOf(int level) =>
        (level < Levels.Median ? 0 : 2, Math.Abs((2 * Levels.All[level]) - 1));

    private Span<Record> RecordsOf(int cell, int expert) =>
        _records.AsSpan(((cell * _expertCount) + expert) * Anchors, Anchors);

    /// <summary>
    /// One expert's record in one cell at one anchor. Regret is the loss that more weight on it would have saved.
    /// </summary>
    private struct Record
    {
        public float Prior;
        public float Weight;
        public float Today;
        public float Regret;
        public float Squares;
    }
}
