namespace SolarEdge.Physics.Plants;

/// <summary>
/// From the weather to a plant's AC power. The work is split so that the trigonometry is done once for each instant
/// (<see cref="GeometryAt(in SunPosition)"/>) and shared by all the members of an ensemble. Safe to share between threads.
/// </summary>
public sealed class PlantModel
{
    /// <summary>Stands in for an air temperature that is not a number.</summary>
    public const double DefaultTempAirC = 20;

    /// <summary>Stands in for a wind speed that is not a number.</summary>
    public const double DefaultWindSpeedMs = 2;

    private const double CivilTwilightZenithDeg = 96;

    private readonly Skyline _skyline;
    private readonly PvArray[] _arrays;
    private readonly Mount[] _mounts;
    private readonly (Inverter Inverter, int[] ArrayIndices)[] _inverters;

    /// <exception cref="ArgumentException">An array does not name exactly one of the plant's inverters.</exception>
    public PlantModel(Plant plant, Location location)
    {
        foreach (PvArray array in plant.Arrays)
        {
            int matches = plant.Inverters.Count(inverter => inverter.Id == array.InverterId);
            if (matches != 1)
            {
                throw new ArgumentException(
                    $"Array '{array.Id}' feeds inverter '{array.InverterId}', but {matches} have that id; exactly one must.",
                    nameof(plant));
            }
        }

        Plant = plant;
        Location = location;
        _skyline = new Skyline(plant.Horizon);
        _arrays = [.. plant.Arrays];
        _mounts = [.. _arrays.Select(array => new Mount(array, _skyline))];
        _inverters = [.. plant.Inverters.Select(inverter => (inverter, IndicesOfArraysOn(inverter)))];
    }

    public Plant Plant { get; }

    public Location Location { get; }

    public PlantGeometry GeometryAt(DateTimeOffset time) => GeometryAt(SolarPosition.At(Location, time));

    public PlantGeometry GeometryAt(in SunPosition sun)
    {
        if (sun.ZenithDeg >= CivilTwilightZenithDeg)
            return PlantGeometry.Dark;

        var towardsSun = Direction.From(sun.ApparentZenithDeg, sun.AzimuthDeg);
        var exposures = new ArrayExposure[_mounts.Length];
        for (int i = 0; i < exposures.Length; i++)
            exposures[i] = _mounts[i].ExposureTo(towardsSun);
        return new PlantGeometry(new SkyGeometry(sun), _skyline.VisibleSunFraction(sun), exposures);
    }

    /// <summary>The plant's output, from 0 to <see cref="Plant.AcLimitKw"/>. Allocates nothing.</summary>
    /// <param name="ghiWm2">Under an open sky, before the skyline's shade. In twilight all of it counts as diffuse.</param>
    /// <param name="windSpeedMs">At 10 m.</param>
    public double AcPowerKw(PlantGeometry geometry, double ghiWm2, double tempAirC, double windSpeedMs) =>
        geometry.IsDark ? 0 : AcPowerKw(geometry, Decomposition.Erbs(ghiWm2, geometry.Sky), tempAirC, windSpeedMs);

    /// <summary>The same, for when beam and diffuse are known and need not be estimated from GHI.</summary>
    public double AcPowerKw(PlantGeometry geometry, in Irradiance irradiance, double tempAirC, double windSpeedMs)
    {
        bool isLit = irradiance.GhiWm2 > 0 && double.IsFinite(irradiance.GhiWm2 + irradiance.DniWm2 + irradiance.DhiWm2);
        if (geometry.IsDark || !isLit)
            return 0;

        SkyLight light = Perez.Split(irradiance, geometry.Sky).Shaded(geometry.VisibleSunFraction, geometry.Sky.CosZenith);
        double airC = double.IsFinite(tempAirC) ? tempAirC : DefaultTempAirC;
        double windMs = double.IsFinite(windSpeedMs) ? Math.Max(0, windSpeedMs) : DefaultWindSpeedMs;
        double riseKPerWm2 = CellTemperature.RiseKPerWm2(windMs);

        double acPowerKw = 0;
        foreach (var (inverter, arrayIndices) in _inverters)
        {
            double dcPowerKw = 0;
            foreach (int index in arrayIndices)
            {
                ref readonly ArrayExposure exposure = ref geometry.Arrays[index];
                double tempCellC = airC + riseKPerWm2 * exposure.Incident.IrradianceWm2(light);
                dcPowerKw += PvWatts.DcPowerKw(_arrays[index], exposure.Effective.IrradianceWm2(light), tempCellC);
            }
            acPowerKw += PvWatts.AcPowerKw(inverter, dcPowerKw);
        }
        return acPowerKw;
    }

    private int[] IndicesOfArraysOn(Inverter inverter) =>
        [.. Enumerable.Range(0, _arrays.Length).Where(index => _arrays[index].InverterId == inverter.Id)];
}
