namespace SolarEdge.Forecasting.Plants;

/// <summary>A row of the plant's power, with what has been made of it so far.</summary>
internal sealed class PowerRow : IPersistent
{
    public Period Period;

    /// <summary>As it was metered.</summary>
    public double PowerKw;

    /// <summary>The share of the plant that it is known to be of; NaN until that has been worked out.</summary>
    public double Share = double.NaN;

    /// <summary>What went into the series that the experts see, and into the one that they learn from; NaN for nothing.</summary>
    public double ShownKw = double.NaN, LearnedKw = double.NaN;

    /// <summary>A hindrance that nobody reported.</summary>
    public Hindrance Inferred;

    public bool IsWithdrawn;

    public void Persist(StateStream state) => state
        .Value(ref Period).Value(ref PowerKw).Value(ref Share).Value(ref ShownKw).Value(ref LearnedKw).Value(ref Inferred)
        .Value(ref IsWithdrawn);
}
