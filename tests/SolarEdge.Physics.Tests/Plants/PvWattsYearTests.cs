using SolarEdge.Physics.Plants;

namespace SolarEdge.Physics.Tests.Plants;

/// <summary>Against a year from NREL's PVWatts calculator: 4 kW on an open rack near Denver.</summary>
public class PvWattsYearTests
{
    private static readonly Location Site = new(39.73, -105.18, 1819.6);
    private static readonly Inverter Inverter = new("inverter", 4 / 1.2);
    private static readonly PvArray Rack =
        new("rack", "inverter", 4, 20, 180) { Losses = 0.1408, TemperatureCoefficientPerK = -0.0047 };
    private static readonly PlantModel Model = new(new Plant([Inverter], [Rack], []), Site);

    [Fact]
    public void Plane_of_array_irradiance_matches()
    {
        var mount = new Mount(Rack, new Skyline([]));
        AssertAgreement(maxBias: 0.002, maxRmse: 0.005, hour => hour.PoaWm2, hour =>
            mount.ExposureTo(Direction.From(hour.Sun.ApparentZenithDeg, hour.Sun.AzimuthDeg))
                .Incident.IrradianceWm2(Perez.Split(hour.Sky, new SkyGeometry(hour.Sun))));
    }

    // PVWatts uses the Fuentes heat balance, so only the size of the rise can agree.
    [Fact]
    public void Cell_temperature_rise_is_alike() =>
        AssertAgreement(maxBias: 0.1, maxRmse: 0.25,
            hour => hour.TempCellC - hour.TempAirC, hour => hour.PoaWm2 * CellTemperature.RiseKPerWm2(hour.WindSpeedMs));

    [Fact]
    public void Inverter_matches_in_every_hour() =>
        Assert.All(Daylight(), hour => Assert.Equal(hour.AcKw, PvWatts.AcPowerKw(Inverter, hour.DcKw), 0.0001));

    [Fact]
    public void Power_from_beam_and_diffuse_matches() =>
        AssertAgreement(maxBias: 0.02, maxRmse: 0.03,
            hour => hour.AcKw, hour => Model.AcPowerKw(Model.GeometryAt(hour.Sun), hour.Sky, hour.TempAirC, hour.WindSpeedMs));

    [Fact]
    public void Power_from_ghi_alone_matches() =>
        AssertAgreement(maxBias: 0.02, maxRmse: 0.035,
            hour => hour.AcKw,
            hour => Model.AcPowerKw(Model.GeometryAt(hour.Sun), hour.Sky.GhiWm2, hour.TempAirC, hour.WindSpeedMs));

    private static void AssertAgreement(double maxBias, double maxRmse, Func<Hour, double> expected, Func<Hour, double> actual)
    {
        List<Hour> hours = Daylight();
        double mean = hours.Average(expected);
        double bias = hours.Average(actual) / mean - 1;
        double rmse = Math.Sqrt(hours.Average(hour => Math.Pow(actual(hour) - expected(hour), 2))) / mean;

        TestContext.Current.TestOutputHelper?.WriteLine($"{hours.Count} hours, mean {mean:F3}: bias {bias:P2}, RMSE {rmse:P2}");
        Assert.InRange(bias, -maxBias, maxBias);
        Assert.InRange(rmse, 0, maxRmse);
    }

    private static List<Hour> Daylight() =>
        [.. ReferenceFile.Rows("pvwatts_8760_rackmount.csv", 18).Take(8760).Where(row => row.Number(7) > 0).Select(ReadHour)];

    private static Hour ReadHour(string[] row)
    {
        var start =
            new DateTimeOffset(2019, (int)row.Number(0), (int)row.Number(1), (int)row.Number(2), 0, 0, TimeSpan.FromHours(-7));

        // PVWatts places the sun in the middle of the part of the hour in which it is up.
        var minutes = Enumerable.Range(0, 61).Select(minute => SolarPosition.At(Site, start.AddMinutes(minute))).ToList();
        var daylit = minutes.FindAll(position => position.IsUp);
        SunPosition sun = daylit.Count > 0 ? daylit[daylit.Count / 2] : minutes[30];
        var sky = new Irradiance(row.Number(3) * sun.CosZenith + row.Number(4), row.Number(3), row.Number(4));
        return new(
            sun, sky, row.Number(5), row.Number(6), row.Number(7), row.Number(8), row.Number(9) / 1000, row.Number(10) / 1000);
    }

    private sealed record Hour(
        SunPosition Sun, Irradiance Sky, double TempAirC, double WindSpeedMs,
        double PoaWm2, double TempCellC, double DcKw, double AcKw);
}
