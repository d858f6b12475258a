using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Experts.Networks;

/// <summary>
/// The prior's networks, trained further each night on the site's own rows. The pull back toward the prior weakens as
/// rows gather. It answers whatever inputs there are, from the first minute.
/// </summary>
internal sealed class TunedNetwork(Prior prior, TrainingSet rows) : IExpert
{
    private const int BatchRows = 64;

    private const float EpochsPerRow = 5;
    private const float YoungEpochs = 20;
    private const float YoungRows = 3000;
    private const float Rate = 0.0007f;
    private const float PriorRows = 20000;
    private const float MaxDecay = 50;
    private const float AveragingSteps = 300;

    private readonly SplitMix _random = new(1);
    private readonly NetworkTrainer[] _trainers =
        [.. prior.Networks.Select((network, i) => new NetworkTrainer(network, network.Weights, new((ulong)i + 2)))];

    private long _rowsSeen;
    private double _stepsOwed;
    private long _steps;

    public static TunedNetwork Of(ExpertContext context) => new(context.Prior ?? Prior.Shipped, context.Rows);

    public bool TryPredict(Sample sample, float[] predictors, Span<float> quantiles)
    {
        Span<float> own = stackalloc float[Levels.Count];
        quantiles.Clear();
        foreach (NetworkTrainer trainer in _trainers)
        {
            trainer.Averaged.Predict(sample.Row.Codes, own);
            for (int level = 0; level < Levels.Count; level++)
                quantiles[level] += own[level] / _trainers.Length;
        }
        return true;
    }

    public void ForgetColumn(int column) => Array.ForEach(_trainers, trainer => trainer.ResetInput(column));

    public void Refit(long now)
    {
        (RowStore weather, RowStore live) = (rows.Weather, rows.Live);
        long added = weather.Added + live.Added;
        // A young site has the most to learn, and the time to do it.
        _stepsOwed += (EpochsPerRow + (YoungEpochs * YoungRows / (YoungRows + added))) * (added - _rowsSeen) / BatchRows;
        _rowsSeen = added;
        for (; _stepsOwed >= 1; _stepsOwed--)
        {
            _steps++;
            foreach (NetworkTrainer trainer in _trainers)
            {
                for (int i = 0; i < BatchRows; i++)
                    trainer.AddRow(_random.Next(weather.Count + live.Count) < weather.Count ? weather : live);
                float decay = Math.Min(PriorRows / (weather.Count + live.Count), MaxDecay);
                trainer.Step(Rate, decay, averaging: 1 / Math.Min(AveragingSteps, 5 + (_steps / 4f)));
            }
        }
    }

    public void Persist(StateStream state) =>
        state.Parts([_random, .. _trainers]).Value(ref _rowsSeen).Value(ref _stepsOwed).Value(ref _steps);
}
