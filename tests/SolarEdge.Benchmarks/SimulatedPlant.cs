using SolarEdge.Forecasting.Model;
using SolarEdge.Physics;
using SolarEdge.Simulation;

namespace SolarEdge.Benchmarks;

/// <summary>The simulated site that the budgets are stated for, and all that reaches its gateway.</summary>
internal sealed class SimulatedPlant
{
    public const string Id = "benchmark";
    public const int MapMinutes = 15;

    private const int RunMinutes = 6 * 60;
    private const int Members = 51;
    private const double LatitudeDeg = 35, DcKw = 620, AcKw = 500, PerformanceRatio = 0.88;

    private static readonly TimeSpan Minute = TimeSpan.FromMinutes(1);

    private readonly SimulatedEnsemble _ensemble;

    public SimulatedPlant(double longitudeDeg)
    {
        Sky = new(new Location(LatitudeDeg, longitudeDeg), seed: 1);
        _ensemble = new(Sky, Members);
        Satellite = new(Sky);
    }

    public static IReadOnlyList<(string Sensor, string Variable)> Channels { get; } =
        [("mast", Variables.Ghi), ("meter", Variables.PowerKw)];

    public SimulatedSky Sky { get; }

    public SimulatedSatellite Satellite { get; }

    public Location Location => Sky.Location;

    /// <summary>The array lies flat, so that its power follows from GHI alone.</summary>
    public string SiteFile(int brokerPort, int httpPort) => FormattableString.Invariant($$"""
        site = { id = "{{Id}}", latitude = {{LatitudeDeg}}, longitude = {{Location.LongitudeDeg}} }
        inverter = [{ id = "main", ac_kw = {{AcKw}} }]
        array = [{ id = "field", inverter = "main", dc_kw = {{DcKw}}, tilt_deg = 0, azimuth_deg = 180 }]
        broker = { listen = "127.0.0.1:{{brokerPort}}" }
        http = { listen = "127.0.0.1:{{httpPort}}" }
        storage = { directory = "." }
        """);

    /// <summary>The minute that ends at a time, in the order of <see cref="Channels"/>.</summary>
    public Measurement[] Measurements(DateTimeOffset end)
    {
        double ghiWm2 = Sky.GhiWm2(end - Minute / 2);
        double[] values = [ghiWm2, Math.Min(ghiWm2 / 1000 * DcKw * PerformanceRatio, AcKw)];
        var minute = new Interval(end - Minute, end);
        return [.. Channels.Select((channel, i) => new Measurement(channel.Sensor, channel.Variable, minute, values[i]))];
    }

    /// <summary>The weather run that arrives in a minute, if any: GHI of every member, and the control's temperature.</summary>
    public WeatherProduct? WeatherArriving(DateTimeOffset time)
    {
        var run = time.AddHours(-5);
        if (!IsMultiple(run, RunMinutes))
            return null;
        var product = _ensemble.Run(run, time);
        var variables = new Dictionary<string, float[][]>
        {
            [Variables.Ghi] = ToTenths(product.Variables[Variables.Ghi]),
            [Variables.TempAir] = ToTenths(product.Variables[Variables.TempAir][..1]),
        };
        return product with { Variables = variables };
    }

    /// <summary>When the map that arrives in a minute was taken; null if none arrives.</summary>
    public static DateTimeOffset? MapArriving(DateTimeOffset time) =>
        time.AddMinutes(-10) is var taken && IsMultiple(taken, MapMinutes) ? taken : null;

    /// <summary>The whole minutes after one time, up to another.</summary>
    public static IEnumerable<DateTimeOffset> Minutes(DateTimeOffset after, DateTimeOffset until)
    {
        for (long minute = after.ToUnixTimeSeconds() / 60 + 1; minute * 60 <= until.ToUnixTimeSeconds(); minute++)
            yield return DateTimeOffset.FromUnixTimeSeconds(minute * 60);
    }

    private static bool IsMultiple(DateTimeOffset time, int minutes) => time.ToUnixTimeSeconds() % (60 * minutes) == 0;

    private static float[][] ToTenths(float[][] members) =>
        Array.ConvertAll(members, member => Array.ConvertAll(member, value => MathF.Round(10 * value) / 10));
}
