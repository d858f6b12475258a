using SolarEdge.Forecasting.Sky;

namespace SolarEdge.Forecasting.Inputs;

/// <summary>One forecast variable: its clear-sky value, its measurements, and how to read a weather run as its index.</summary>
/// <param name="plant">The plant, when the variable is power; null when it is GHI.</param>
internal sealed class Target(SiteSky sky, PlantResponse? plant)
{
    public SiteSky Sky => sky;

    public bool IsPower => plant is not null;

    public SkyCurve Clear { get; } = plant?.ClearPower ?? sky.ClearGhi;

    public MeasuredSeries Measured { get; } = new(plant?.ClearPower ?? sky.ClearGhi);

    /// <summary>The most that the variable can be over a period, in its own unit.</summary>
    public double Limit(Period period) => plant?.AcLimitKw ?? sky.GhiLimit.Mean(period);

    /// <summary>The series of a run that speaks of this variable, if any.</summary>
    public IndexSeries? SeriesOf(WeatherRun run) => IsPower ? run.Power ?? run.Ghi : run.Ghi;

    /// <summary>A run's members as indices of this variable over a period; null if the run does not cover it.</summary>
    public float[]? Members(WeatherRun run, Period period)
    {
        if (run.Covered.Overlap(period).Seconds <= 0 || SeriesOf(run) is not { } series)
            return null;
        var members = new float[series.MemberCount];
        if (!series.TryMembers(period, members))
            return null;
        if (series == run.Ghi)
            FromGhiIndices(period, members, run);
        return members;
    }

    /// <summary>Turns clear-sky indices of GHI, in place, into indices of this variable, with a run's temperature and wind.</summary>
    public void FromGhiIndices(Period period, Span<float> indices, WeatherRun? run)
    {
        if (plant is null)
            return;
        double Weather(string variable, double typical) =>
            run?.ValueAt(variable, period.Centre) is { } value && !float.IsNaN(value) ? value : typical;
        double tempAirC = Weather(Model.Variables.TempAir, PlantResponse.TypicalTempAirC);
        double windSpeedMs = Math.Max(Weather(Model.Variables.WindSpeed, PlantResponse.TypicalWindSpeedMs), 0);
        plant.ToPowerKw(period, indices, tempAirC, windSpeedMs);
        float clearKw = (float)Clear.Mean(period);
        foreach (ref float index in indices)
            index = clearKw > 0 ? index / clearKw : 0;
    }
}
