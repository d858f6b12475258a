using SolarEdge.Forecasting.Predictors;

// It drives engines, so it lies with them; the namespace is the released one.
namespace SolarEdge.Forecasting.Experts.Networks;

/// <summary>
/// Fits a <see cref="Prior"/> to the training samples of several sites. The same histories give the same prior.
/// </summary>
public sealed class PriorFitter
{
    private const int FirstUnits = 64;
    private const int SecondUnits = 32;
    private const int BatchRows = 128;
    private const int MaxRowsPerSite = 200_000;

    private const int NetworkCount = 2;
    private const float Epochs = 16;
    private const float PeakRate = 0.003f;
    private const float Decay = 0.3f;

    private readonly List<RowStore> _sites = [];

    public long RowCount => _sites.Sum(site => (long)site.Count);

    /// <summary>An engine whose training samples go into the prior. Tell it one site's history.</summary>
    public Engine AddSite(Site site, EngineOptions options)
    {
        var rows = new RowStore(MaxRowsPerSite);
        _sites.Add(rows);
        return new(site, options with { Method = ExpertCatalog.Fallback.Name, Collector = rows });
    }

    /// <param name="progress">Told the share of the work that is done.</param>
    public Prior Fit(Action<double>? progress = null)
    {
        RowStore[] sites = [.. _sites.Where(site => site.Count > 0)];
        if (sites.Length == 0)
            throw new InvalidOperationException("No site has any measured daylight.");
        // Weights by the root of a site's rows keep a long history from drowning the others.
        double[] shares = [.. sites.Select(site => Math.Sqrt(site.Count))];
        for (int i = 1; i < shares.Length; i++)
            shares[i] += shares[i - 1];

        int steps = (int)Math.Ceiling(Epochs * RowCount / BatchRows);
        List<Network> networks = [];
        for (int n = 0; n < NetworkCount; n++)
        {
            var random = new SplitMix((ulong)n + 1);
            var start = new Network(FirstUnits, SecondUnits);
            start.Randomise(random);
            var trainer = new NetworkTrainer(start, new float[start.Weights.Length], random);
            for (int step = 0; step < steps; step++)
            {
                for (int i = 0; i < BatchRows; i++)
                {
                    int found = Array.BinarySearch(shares, random.NextDouble() * shares[^1]);
                    trainer.AddRow(sites[found < 0 ? ~found : found]);
                }
                float done = (float)step / steps;
                trainer.Step(PeakRate * Math.Min(20 * done, 1.05f - done), Decay, averaging: Math.Min(1, 10f / steps));
                if (step % 256 == 0)
                    progress?.Invoke((n + done) / NetworkCount);
            }
            networks.Add(trainer.Averaged);
        }
        return new(networks);
    }
}
