using System.Runtime.InteropServices;
using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Experts.Calibration;

/// <summary>
/// What followed the past forecasts nearest in rank to this one: 2 % of the archive on either side (Le Gal La Salle et
/// al. 2020, section 2.1.2). It ranks the index where the paper ranks GHI, and weights analogs by their clear-sky value.
/// </summary>
internal sealed class AnalogEnsemble(Func<WeatherSummary, float> predictorOf) : IExpert
{
    private const int Capacity = 20_000;
    private const int MinPairs = 100;
    private const int MinEachSide = 20;

    private readonly List<float> _forecasts = [];
    private readonly List<Pair> _pairs = [];
    private int _learned;

    public SampleKind? LearnsFrom => SampleKind.Weather;

    public bool TryPredict(Sample sample, float[] predictors, Span<float> quantiles)
    {
        if (sample.Weather is not { } weather || _pairs.Count < MinPairs)
            return false;
        int rank = RankOf(predictorOf(weather)), eachSide = Math.Max(_pairs.Count / 50, MinEachSide);
        Span<float> weights = stackalloc float[IndexHistogram.Bins];
        int first = Math.Max(rank - eachSide, 0), end = Math.Min(rank + eachSide + 1, _pairs.Count);
        foreach (Pair pair in CollectionsMarshal.AsSpan(_pairs)[first..end])
            weights[pair.OutcomeBin] += pair.Clear;
        IndexHistogram.Quantiles(weights, quantiles);
        return true;
    }

    public void Learn(Sample sample, float[] predictors, float outcome)
    {
        if (sample.Weather is not { } weather)
            return;
        float forecast = predictorOf(weather);
        int rank = RankOf(forecast);
        _forecasts.Insert(rank, forecast);
        _pairs.Insert(rank, new(_learned++, sample.Clear, IndexHistogram.BinOf(outcome)));
        if (_pairs.Count > Capacity)
        {
            int oldest = _pairs.FindIndex(pair => pair.Number == _learned - _pairs.Count);
            _forecasts.RemoveAt(oldest);
            _pairs.RemoveAt(oldest);
        }
    }

    public void Persist(StateStream state) => state.List(_forecasts).List(_pairs).Value(ref _learned);

    private int RankOf(float forecast)
    {
        int found = CollectionsMarshal.AsSpan(_forecasts).BinarySearch(forecast);
        return found < 0 ? ~found : found;
    }

    private readonly record struct Pair(int Number, float Clear, byte OutcomeBin);
}
