namespace SolarEdge.Forecasting.Verification.Scoring;

/// <param name="Error">Forecast mean minus observed.</param>
internal readonly record struct Losses(double Error, double Crps, double Brier);

/// <summary>Reads quantiles as a weighted ensemble. Without levels, the forecast is certain of its mean.</summary>
internal sealed class Ensemble
{
    private readonly double[] _weights;

    public Ensemble(double[] levels)
    {
        Levels = levels;
        _weights = ForecastRow.WeightsOf(levels);
        Probabilities = new double[levels.Length + 1];
        for (int i = 0; i < levels.Length; i++)
            Probabilities[i + 1] = Probabilities[i] + _weights[i];
    }

    public static Ensemble None { get; } = new([]);

    public double[] Levels { get; }

    /// <summary>The distribution function below the first quantile, between each two, and above the last.</summary>
    public double[] Probabilities { get; }

    public static double[] Even(int count) => [.. Enumerable.Range(1, count).Select(i => i / (count + 1.0))];

    public Losses LossesOf(double mean, ReadOnlySpan<double> quantiles, in Observation observed)
    {
        double error = mean - observed.Value;
        if (quantiles.IsEmpty)
            return new(error, Math.Abs(error), observed.SkyOf(mean) == observed.Sky ? 0 : 2);

        Span<double> excess = stackalloc double[(int)SkyClass.Night + 1];
        excess[(int)observed.Sky] = -1;
        double crps = 0, brier = 0;
        for (int i = 0; i < quantiles.Length; i++)
        {
            // E|X - y| - E|X - X'| / 2, where sorting turns the double sum into a single one.
            double miss = quantiles[i] - observed.Value;
            crps += _weights[i] * (Math.Abs(miss) - (miss * (Probabilities[i] + Probabilities[i + 1] - 1)));
            excess[(int)observed.SkyOf(quantiles[i])] += _weights[i];
        }
        foreach (double probability in excess)
            brier += probability * probability;
        return new(error, crps, brier);
    }

    public double Variance(ReadOnlySpan<double> quantiles)
    {
        double mean = 0, variance = 0;
        for (int i = 0; i < quantiles.Length; i++)
            mean += _weights[i] * quantiles[i];
        for (int i = 0; i < quantiles.Length; i++)
            variance += _weights[i] * (quantiles[i] - mean) * (quantiles[i] - mean);
        return variance;
    }
}
