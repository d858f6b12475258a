using CsCheck;
using SolarEdge.Physics.Plants;
using static SolarEdge.Physics.Tests.Sites;

namespace SolarEdge.Physics.Tests.Plants;

public class PlantModelTests
{
    private const string GoldenEquinox = "2025-03-20T00:00-07:00";

    private static readonly PvArray South = new("south", "a", 5, 30, 180);

    private static readonly Plant Mixed = new(
        [new("a", 4.1), new("b", 3.3, 0.995)],
        [
            South,
            new("wall", "b", 2, 90, 270),
            new("rows", "a", 2, 0, 0) { Tracker = new(AxisTiltDeg: 5, CrossAxisSlopeDeg: 8) },
            new("unguided rows", "b", 3, 0, 0) { Tracker = new(Backtracking: false) },
            new("masts", "b", 1, 0, 0) { Tracker = new() { HasTwoAxes = true } },
        ],
        [new(90, 12), new(180, 0), new(270, 5)]);

    [Theory]
    [InlineData(90, 8, 11)]
    [InlineData(180, 11.9, 12.4)]
    [InlineData(270, 13, 16)]
    public void Azimuth_runs_clockwise_from_north(double azimuthDeg, double earliestPeakHour, double latestPeakHour)
    {
        double[] day = ClearDay(PlantOf(10, South with { AzimuthDeg = azimuthDeg }), Golden, GoldenEquinox);

        Assert.InRange(Array.IndexOf(day, day.Max()) / 60.0, earliestPeakHour, latestPeakHour);
    }

    [Fact]
    public void In_the_south_it_pays_to_face_north()
    {
        const string midwinter = "2025-06-21T00:00+10:00";

        Assert.True(
            ClearDay(PlantOf(10, South with { AzimuthDeg = 0 }), Sydney, midwinter).Sum()
            > 5 * ClearDay(PlantOf(10, South), Sydney, midwinter).Sum());
    }

    [Fact]
    public void Three_strings_never_exceed_their_shared_inverter()
    {
        PvArray big = South with { DcKw = 9 };
        Plant plant = PlantOf(15, big, big with { Id = "east", AzimuthDeg = 135 }, big with { Id = "west", AzimuthDeg = 225 });

        Assert.Equal(15, ClearDay(plant, Golden, GoldenEquinox).Max());
    }

    [Fact]
    public void Arrays_clip_together_though_neither_would_alone()
    {
        PvArray steep = new("steep", "a", 3.51, 45, 180), flat = new("flat", "a", 3.51, 15, 180);
        var apart = new Plant([new("a", 5), new("b", 5)], [steep, flat with { InverterId = "b" }], []);

        Assert.Equal(5, ClearDay(PlantOf(5, steep, flat), Golden, GoldenEquinox).Max());
        Assert.InRange(ClearDay(apart, Golden, GoldenEquinox).Max(), 5.3, 7.02);
    }

    [Fact]
    public void A_hill_in_the_west_takes_the_last_two_hours_of_sun()
    {
        Plant open = PlantOf(10, South);
        double[] unshaded = ClearDay(open, Golden, GoldenEquinox);
        double[] shaded =
            ClearDay(open with { Horizon = [new(200, 0), new(220, 25), new(320, 25), new(340, 0)] }, Golden, GoldenEquinox);

        Assert.InRange(shaded[9 * 60] / unshaded[9 * 60], 0.98, 1);
        Assert.InRange(shaded[15 * 60 + 30] / unshaded[15 * 60 + 30], 0.98, 1);
        Assert.InRange(shaded[16 * 60 + 15] / unshaded[16 * 60 + 15], 0.02, 0.25);
        Assert.All(shaded.Zip(unshaded), pair => Assert.True(pair.First <= pair.Second));
    }

    [Fact]
    public void Every_setting_of_an_array_and_inverter_is_applied()
    {
        static double Energy(Plant plant) => ClearDay(plant, Golden, GoldenEquinox).Sum();
        double usual = Energy(PlantOf(10, South));
        double tracking = Energy(PlantOf(10, South with { Tracker = new() }));

        Assert.InRange(Energy(PlantOf(10, South with { Losses = 0.55 })) / usual, 0.47, 0.5);
        Assert.True(Energy(PlantOf(10, South with { Albedo = 0.8 })) > 1.02 * usual);
        Assert.True(Energy(PlantOf(10, South with { TemperatureCoefficientPerK = 0 })) > 1.02 * usual);
        Assert.Equal(0.9 / 0.96, Energy(new([new("a", 10, 0.9)], [South], [])) / usual, 0.005);
        Assert.True(tracking > 1.25 * Energy(PlantOf(10, South with { TiltDeg = 0 })));
        Assert.True(tracking > 1.03 * Energy(PlantOf(10, South with { Tracker = new(GroundCoverageRatio: 0.7) })));
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(0.01, true)]
    [InlineData(0.01, false)]
    public void A_lone_tilted_tracker_at_its_limit_gives_what_a_fixed_array_in_that_plane_does(double coverage, bool backtracking)
    {
        // Midsummer from 05:00 to 06:00, under a sky that lets 65 % of the light through.
        static double[] Dawn(PvArray array)
        {
            var model = new PlantModel(PlantOf(10, array with { DcKw = 10 }), new(48, 0));
            var suns = MinutesOfDay("2025-06-21T05:00Z").Take(60).Select(time => SolarPosition.At(model.Location, time));
            return [.. suns.Select(sun => model.AcPowerKw(model.GeometryAt(sun), 0.65 * 1316 * sun.CosZenith, 15, 2))];
        }
        // Turned 60° to the east about an axis that is tilted 45°.
        double tiltDeg = Degrees.Acos(Degrees.Cos(60) * Degrees.Cos(45));
        double azimuthDeg = Degrees.Atan2(Degrees.Sin(60), -Degrees.Cos(60) * Degrees.Sin(45));

        double[] tracked = Dawn(South with { Tracker = new(180, 45, 60, backtracking, coverage) });

        Assert.Equal(Dawn(South with { TiltDeg = tiltDeg, AzimuthDeg = azimuthDeg }), tracked, (a, b) => Math.Abs(a - b) < 1e-6);
        Tracker onHillside = new(180, 45, 60, backtracking, coverage) { AlongAxisSlopeDeg = 45 };
        Assert.Equal(4.4, tracked.Average(), 0.2);
        Assert.InRange(Dawn(South with { Tracker = onHillside }).Average(), 0, 1);
    }

    [Fact]
    public void Two_axes_gain_over_one_and_lose_some_of_it_in_a_field()
    {
        static double Energy(Tracker tracker) =>
            ClearDay(PlantOf(10, South with { Tracker = tracker }), Golden, "2025-12-21T00:00-07:00").Sum();
        var lone = new Tracker(MaxAngleDeg: 90, GroundCoverageRatio: 0) { HasTwoAxes = true };
        double polar = Energy(new(180, Golden.LatitudeDeg, 90, false, 0));

        // A polar axis misses the sun by its declination, which costs 1 - cos 23.4° of the beam.
        Assert.Equal(Degrees.Cos(23.4), polar / Energy(lone), 0.02);
        Assert.InRange(Energy(lone with { GroundCoverageRatio = 0.25 }) / Energy(lone), 0.7, 0.95);
    }

    [Fact]
    public void Polar_day_gives_power_at_midnight_and_polar_night_none()
    {
        Plant plant = PlantOf(5, South with { AzimuthDeg = 0 });

        Assert.InRange(ClearDay(plant, Longyearbyen, "2025-06-21T00:00+01:00")[0], 1, 4);
        var model = new PlantModel(plant, Longyearbyen);
        Assert.All(
            MinutesOfDay("2025-12-21T00:00Z"), time => Assert.Equal(0, model.AcPowerKw(model.GeometryAt(time), 400, -10, 3)));
    }

    [Fact]
    public void Power_stays_between_zero_and_the_limit()
    {
        var model = new PlantModel(Mixed, Golden);
        Gen<double> OrMissing(double from, double to) => Gen.Frequency((9, Gen.Double[from, to]), (1, Gen.Const(double.NaN)));

        Gen.Select(Gen.Double[0, 110], Gen.Double[0, 360], OrMissing(-50, 3000), OrMissing(-80, 400), OrMissing(-5, 80)).Sample(
            (zenithDeg, azimuthDeg, ghi, tempAirC, windSpeedMs) => Assert.InRange(
                model.AcPowerKw(model.GeometryAt(Sun(zenithDeg, azimuthDeg)), ghi, tempAirC, windSpeedMs), 0, Mixed.AcLimitKw),
            iter: 20_000);
    }

    [Theory]
    [InlineData(10, 180)]
    [InlineData(50, 120)]
    [InlineData(75, 250)]
    [InlineData(88, 180)]
    public void Power_has_no_steps_in_ghi(double zenithDeg, double azimuthDeg)
    {
        var model = new PlantModel(PlantOf(20, South), Golden);
        PlantGeometry geometry = model.GeometryAt(Sun(zenithDeg, azimuthDeg));
        double[] powerKw = [.. Enumerable.Range(0, 60_000).Select(step => model.AcPowerKw(geometry, step * 0.02, 20, 2))];

        Assert.InRange(powerKw.Zip(powerKw.Skip(1), (low, high) => Math.Abs(high - low)).Max(), 1e-6, 0.002);
    }

    [Fact]
    public void Missing_weather_takes_the_defaults()
    {
        var model = new PlantModel(Mixed, Golden);
        PlantGeometry geometry = model.GeometryAt(Sun(50));

        Assert.Equal(model.AcPowerKw(geometry, 400, 20, 2), model.AcPowerKw(geometry, 400, double.NaN, double.NaN));
    }

    [Fact]
    public void Power_allocates_nothing()
    {
        var model = new PlantModel(Mixed, Golden);
        PlantGeometry geometry = model.GeometryAt(Sun(50));
        model.AcPowerKw(geometry, 500, 20, 2);

        long before = GC.GetAllocatedBytesForCurrentThread();
        model.AcPowerKw(geometry, 600, 20, 2);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void An_array_on_an_unknown_inverter_is_refused()
    {
        var error = Assert.Throws<ArgumentException>(() => new PlantModel(PlantOf(5, South with { InverterId = "b" }), Golden));

        Assert.Contains("'south' feeds inverter 'b'", error.Message);
    }

    private static Plant PlantOf(double acKw, params PvArray[] arrays) => new([new("a", acKw)], arrays, []);

    private static double[] ClearDay(Plant plant, Location location, string midnight)
    {
        var model = new PlantModel(plant, location);
        return
        [
            .. MinutesOfDay(midnight)
                .Select(time => SolarPosition.At(location, time))
                .Select(sun => model.AcPowerKw(
                    model.GeometryAt(sun), ClearSky.Ineichen(sun, location.AltitudeM, 3).GhiWm2, 15, 2)),
        ];
    }
}
