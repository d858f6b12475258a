using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Learning;

namespace SolarEdge.Forecasting.Experts.Networks;

/// <summary>
/// The prior's networks, trained further each night on the site's own rows. The pull back toward the prior weakens as
/// rows gather. It answers whatever inputs there are, from the first minute.
/// </summary>
internal sealed class TunedNetwork(Prior prior, Experience experience) : IExpert
{
    private const int BatchRows = 64;

    private const float ShowingsPerRow = 5;
    private const float YoungShowings = 20;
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

    public static TunedNetwork Of(ExpertContext context) => new(context.Options.Prior ?? Prior.Shipped, context.Experience);

    public bool TryPredict(Situation situation, Span<float> quantiles)
    {
        Span<float> own = stackalloc float[Levels.Count];
        quantiles.Clear();
        foreach (NetworkTrainer trainer in _trainers)
        {
            trainer.Averaged.Predict(situation.Row.Codes, own);
            for (int level = 0; level < Levels.Count; level++)
                quantiles[level] += own[level] / _trainers.Length;
        }
        return true;
    }

    public void Refit(long now)
    {
        (RowStore weather, RowStore live) = (experience.Weather, experience.Live);
        long added = weather.Added + live.Added;
        // A young site has the most to learn, and the time to do it.
        _stepsOwed += (ShowingsPerRow + (YoungShowings * YoungRows / (YoungRows + added))) * (added - _rowsSeen) / BatchRows;
        _rowsSeen = added;
        for (; _stepsOwed >= 1; _stepsOwed--)
        {
            _steps++;
            foreach (NetworkTrainer trainer in _trainers)
            {
                for (int i = 0; i < BatchRows; i++)
                    trainer.Show(_random.Next(weather.Count + live.Count) < weather.Count ? weather : live);
                float decay = Math.Min(PriorRows / (weather.Count + live.Count), MaxDecay);
                trainer.Step(Rate, decay, averaging: 1 / Math.Min(AveragingSteps, 5 + (_steps / 4f)));
            }
        }
    }
}
