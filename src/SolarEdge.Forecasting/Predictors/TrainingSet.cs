namespace SolarEdge.Forecasting.Predictors;

/// <summary>The rows that one variable's learned experts share.</summary>
/// <param name="forPrior">Takes all rows instead, while a prior is being fitted.</param>
internal sealed class TrainingSet(RowStore? forPrior = null) : IPersistent
{
    private const int WeatherRows = 16_000;
    private const int LiveRows = 34_000;

    /// <summary>The rows of <see cref="SampleKind.Weather"/>.</summary>
    public RowStore Weather { get; } = new(WeatherRows);

    /// <summary>All other samples: mostly short leads, with and without each input.</summary>
    public RowStore Live { get; } = new(LiveRows);

    public bool IsForPrior => forPrior is not null;

    public void Add(Sample sample, float outcome)
    {
        // The unnamed columns mean something else at each site.
        if (IsForPrior)
            sample.Row.Codes.AsSpan(PredictorRow.NamedCount).Clear();
        (forPrior ?? (sample.Kind == SampleKind.Weather ? Weather : Live)).Add(sample.Row.Codes, outcome);
    }

    public void ClearColumn(int column)
    {
        foreach (RowStore store in new[] { Weather, Live })
        {
            for (int row = 0; row < store.Count; row++)
                store.Codes(row)[column] = PredictorRow.Missing;
        }
    }

    /// <summary>Only the nightly refit reads the rows, so they can lie compressed until then.</summary>
    public void Pack()
    {
        Weather.Pack();
        Live.Pack();
    }

    public void Unpack()
    {
        Weather.Unpack();
        Live.Unpack();
    }

    public void Persist(StateStream state) => state.Parts(Weather, Live);
}
