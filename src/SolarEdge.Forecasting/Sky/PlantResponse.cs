using SolarEdge.Physics;
using SolarEdge.Physics.Plants;

namespace SolarEdge.Forecasting.Sky;

/// <summary>The plant model over periods: what a clear-sky index of GHI means in power.</summary>
internal sealed class PlantResponse
{
    public const double TypicalTempAirC = 18;
    public const double TypicalWindSpeedMs = 2;

    /// <summary>A long period is evaluated in parts of 15 minutes, but in no more than these.</summary>
    private const int MaxParts = 8;

    private readonly PlantModel _model;
    private readonly SunTable _sun;
    private readonly SkyCurve _clearGhi;

    public PlantResponse(Plant plant, SunTable sun, SkyCurve clearGhi)
    {
        _model = new(plant, sun.Location);
        _sun = sun;
        _clearGhi = clearGhi;
        AcLimitKw = plant.AcLimitKw;
        RatedKw = Math.Min(AcLimitKw, plant.Arrays.Sum(array => array.DcKw));
        ClearPower = new(ClearPowerAt);
        Inverter Widened(Inverter inverter) => inverter with
        {
            AcKw = Math.Max(inverter.AcKw,
                1.1 * plant.Arrays.Where(array => array.InverterId == inverter.Id).Sum(array => array.DcKw)),
        };
        Unclipped = new(plant with { Inverters = [.. plant.Inverters.Select(Widened)] }, sun.Location);
    }

    public double AcLimitKw { get; }

    /// <summary>The smaller of the AC and DC ratings.</summary>
    public double RatedKw { get; }

    /// <summary>kW on a fine day; positive exactly while the sun is up.</summary>
    public SkyCurve ClearPower { get; }

    /// <summary>The plant with inverters that never limit it, so that its power is in proportion to its capacity.</summary>
    public PlantModel Unclipped { get; }

    public SunPosition SunAtCentreOf(Period period) =>
        SolarPosition.At(_sun.Location, DateTimeOffset.FromUnixTimeSeconds(period.Centre));

    public double ClearKw(PlantModel model, Period period) => model.AcPowerKw(
        model.GeometryAt(_sun.At(period.Centre)), _clearGhi.Mean(period), TypicalTempAirC, TypicalWindSpeedMs);

    /// <summary>Turns clear-sky indices of GHI, in place, into the period's mean power in kW.</summary>
    public void ToPowerKw(Period period, Span<float> values, double tempAirC, double windSpeedMs)
    {
        int parts = (int)Math.Clamp(period.Seconds / (15 * Period.Minute), 1, MaxParts);
        Span<float> powerKw = values.Length <= 256 ? stackalloc float[values.Length] : new float[values.Length];
        for (int i = 0; i < parts; i++)
        {
            Period part = period.Part(i, parts);
            double clearWm2 = _clearGhi.Mean(part);
            if (clearWm2 <= 0)
                continue;
            PlantGeometry geometry = _model.GeometryAt(_sun.At(part.Centre));
            for (int v = 0; v < values.Length; v++)
                powerKw[v] += (float)(_model.AcPowerKw(geometry, values[v] * clearWm2, tempAirC, windSpeedMs) / parts);
        }
        powerKw.CopyTo(values);
    }

    private double ClearPowerAt(long time)
    {
        double clearWm2 = _clearGhi.Mean(Period.Around(time, SunTable.SlotSeconds));
        if (clearWm2 <= 0)
            return 0;
        double powerKw = _model.AcPowerKw(_model.GeometryAt(_sun.At(time)), clearWm2, TypicalTempAirC, TypicalWindSpeedMs);

        // With the sun behind the modules or a hill, thin cloud gives more than a clear sky, and the plant may not be
        // as described. A fifth of what level modules would make keeps the index in range in both cases.
        double levelKw = RatedKw * clearWm2 / 1000;
        return Math.Max(powerKw, 0.2 * levelKw) + (0.005 * RatedKw);
    }
}
