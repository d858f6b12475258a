using System.Numerics.Tensors;

namespace SolarEdge.Forecasting.Inputs;

/// <summary>
/// One forecast variable: its clear-sky value, its measurements, and how to read a weather run as its index. Power is here
/// that of the whole plant at work, so that it speaks only of the sky.
/// </summary>
internal sealed class Target : IPersistent
{
    private readonly PlantResponse? _plant;
    private long? _heardUntil, _settledUntil;

    /// <param name="plant">The plant, when the variable is power; null when it is GHI.</param>
    public Target(SiteSky sky, PlantResponse? plant)
    {
        Sky = sky;
        _plant = plant;
        Modelled = plant?.ClearPower ?? sky.ClearGhi;
        Measured = new(Modelled);
        Available = IsPower ? new(Modelled) : Measured;
        LowerBounds = IsPower ? new(Modelled) : null;
        Level = new(sky.Sun, Modelled, Available, LowerBounds);
    }

    public SiteSky Sky { get; }

    public bool IsPower => _plant is not null;

    /// <summary>The variable's value in full sun.</summary>
    public double Nominal => _plant?.RatedKw ?? 1000;

    /// <summary>
    /// The clear-sky value by the physical model. Weather models' indices, and those in <see cref="Measured"/>, refer to it.
    /// </summary>
    public SkyCurve Modelled { get; }

    /// <summary>The learned clear sky over the modelled one. Outcomes and experts' quantiles refer to the learned one.</summary>
    public ClearLevel Level { get; }

    /// <summary>What the experts see. Where the meter does not show the sky, the pyranometer stands in here.</summary>
    public MeasuredSeries Measured { get; }

    /// <summary>What is learned from: for power, the rows that show the sky, and the pyranometer's for others.</summary>
    public MeasuredSeries Available { get; }

    /// <summary>Power that was held back, with no pyranometer to say how far. Null for GHI.</summary>
    public MeasuredSeries? LowerBounds { get; }

    /// <summary>The end of the latest such row, from the moment that it is seen.</summary>
    public long HeldBackUntil { get; set; } = long.MinValue;

    /// <summary>What was learned from this time on has proved wrong. The trainer undoes it, and resets this.</summary>
    public long? WrongSince { get; set; }

    /// <summary>The end of the latest row, even if it was left out.</summary>
    public long? HeardUntil { get => _heardUntil ?? Measured.KnownUntil; set => _heardUntil = value; }

    /// <summary>Up to here, it has been decided which rows are <see cref="Available"/>.</summary>
    public long? SettledUntil { get => _settledUntil ?? Available.KnownUntil; set => _settledUntil = value; }

    /// <summary>A learned limit below the inverters' rating.</summary>
    public double CapKw { get; set; } = double.PositiveInfinity;

    /// <summary>
    /// How large the plant proved to be at first, against its site file. A provider of power knows it at that size.
    /// </summary>
    public float FirstCapacity { get; set; } = 1;

    public void MarkWrongSince(long time) => WrongSince = Math.Min(WrongSince ?? time, time);

    /// <summary>The measured index over a period, against the learned clear sky; NaN if nothing was measured.</summary>
    public float MeasuredIndex(Period period) =>
        Measured.IndexOver(period) is >= 0 and var index ? index / Level.Over(period) : float.NaN;

    /// <summary>The clear sky that a provider's power refers to, over the modelled one.</summary>
    public float ProvidersClearLevel(Period period) => Level.Over(period) * FirstCapacity;

    /// <summary>The most that the variable can be over a period, in its own unit.</summary>
    public double Limit(Period period) => _plant?.AcLimitKw ?? Sky.GhiLimitWm2(period);

    /// <summary>The series of a run that speaks of this variable, if any.</summary>
    public IndexSeries? SeriesOf(WeatherRun run) => IsPower ? run.Power ?? run.Ghi : run.Ghi;

    /// <summary>
    /// A run's members as indices of this variable over a period; null if the run does not cover it. A weather model knows
    /// nothing of the site, so its indices refer to the modelled clear sky; a provider's power, to the learned one.
    /// </summary>
    public float[]? Members(WeatherRun run, Period period)
    {
        if (run.Covered.Overlap(period).Seconds <= 0 || SeriesOf(run) is not { } series)
            return null;
        var members = new float[series.MemberCount];
        if (!series.TryMembers(period, members))
            return null;
        if (series == run.Ghi)
            FromGhiIndices(period, members, run);
        else
            TensorPrimitives.Divide(members, ProvidersClearLevel(period), members);
        return members;
    }

    /// <summary>
    /// Turns clear-sky indices of GHI, in place, into indices of this variable, with a run's temperature and wind.
    /// </summary>
    public void FromGhiIndices(Period period, Span<float> indices, WeatherRun? run)
    {
        if (_plant is null)
            return;
        double Weather(string variable, double typical) =>
            run?.ValueAt(variable, period.Centre) is { } value && !float.IsNaN(value) ? value : typical;
        double tempAirC = Weather(Model.Variables.TempAir, PlantResponse.TypicalTempAirC);
        double windSpeedMs = Math.Max(Weather(Model.Variables.WindSpeed, PlantResponse.TypicalWindSpeedMs), 0);
        _plant.ToPowerKw(period, indices, tempAirC, windSpeedMs);
        float clearKw = (float)Modelled.Mean(period);
        foreach (ref float index in indices)
            index = clearKw > 0 ? index / clearKw : 0;
    }

    public void Persist(StateStream state)
    {
        state.Parts(Measured, IsPower ? Available : null, LowerBounds, Level).Value(ref _heardUntil).Value(ref _settledUntil);
        (CapKw, FirstCapacity) = state.Pass((CapKw, FirstCapacity));
        (HeldBackUntil, WrongSince) = state.Pass((HeldBackUntil, WrongSince));
    }
}
