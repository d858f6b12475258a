using CsCheck;
using SolarEdge.Forecasting.Model;
using SolarEdge.Physics;
using SolarEdge.Physics.Plants;

namespace SolarEdge.Forecasting.Tests.Support;

/// <summary>A simulated site anywhere, and some days of what it is told: sound, late, repeated or impossible.</summary>
internal sealed record Story(double LatitudeDeg, double LongitudeDeg, double AcKw, int Day, int StepMinutes, int Seed)
{
    private static readonly double[] Nonsense = [double.NaN, double.PositiveInfinity, -9999, -1, 0, 1e30, double.Epsilon];

    public static Gen<Story> Any { get; } = Gen.Select(
        Gen.OneOf(Gen.Double[-90, 90], Among(-90, 90, 66.56, 0)),
        Gen.OneOf(Gen.Double[-180, 180], Among(-180.0, 180, 179.99)),
        Among(0.01, 3.68, 500, 1e7), Gen.Int[0, 365], Among(15, 60), Gen.Int,
        (latitude, longitude, acKw, day, step, seed) => new Story(latitude, longitude, acKw, day, step, seed));

    public Site Site
    {
        get
        {
            var random = new Random(Seed);
            double dcKw = Math.Clamp(AcKw * (0.5 + (2 * random.NextDouble())), 0.01, 1e7);
            return new("test", new Location(LatitudeDeg, LongitudeDeg, random.Next(-500, 9000)), TimeZoneInfo.Utc,
                new Plant([new("main", AcKw)], [new("field", "main", dcKw, random.Next(91), random.Next(361))], []));
        }
    }

    public EngineOptions Options => new() { Step = TimeSpan.FromMinutes(StepMinutes), Horizon = TimeSpan.FromHours(24) };

    /// <summary>CsCheck's own seed fixes only the first case, so every case is drawn from one seeded stream here.</summary>
    public static void Check(int cases, Action<Story> property)
    {
        var stream = new PCG(1, 8);
        for (int i = 0; i < cases * Fuzzer.Scale; i++)
            Gen.Const(Any.Generate(stream, null, out _)).Sample(property, iter: 1, threads: 1);
    }

    /// <summary>Each thing with the time at which it is told.</summary>
    public List<(DateTimeOffset Now, Action<Engine> Tell)> Events()
    {
        var (random, site, hour) = (new Random(Seed), new SimulatedSite(Site, Options), SimulatedSite.Hour);
        List<(DateTimeOffset, Action<Engine> Tell)> events = [];
        for (var now = Sites.June.AddDays(Day); events.Count < 150; now += random.Next(3) * hour / 2)
        {
            var past = now - ((random.Next(5) == 0 ? random.Next(30) : 0) * hour);
            double index = 1.1 * random.NextDouble();
            double Odd(double value) => random.Next(10) == 0 ? Nonsense[random.Next(Nonsense.Length)] : value;
            var interval = new Interval(past - hour, past);
            object told = random.Next(10) switch
            {
                < 3 => new Measurement("mast", Variables.Ghi, interval, Odd(index * site.ClearWm2(past - hour, hour))),
                < 6 => new Measurement("meter", Variables.PowerKw, interval, Odd(site.PowerKw(past - hour, index))),
                6 => site.Product(
                    past, (_, _) => random.Next(20) == 0 ? double.NaN : index * random.NextDouble(), random.Next(1, 6),
                    random.Next(1, 30), random.Next(1, 7), $"model{random.Next(3)}") with
                { Available = now },
                7 => new SatelliteProduct(
                    $"satellite{random.Next(2)}", past, now, SatelliteQuantity.CloudIndex,
                    new(Math.Max(LatitudeDeg - 0.2, -90), LongitudeDeg - 0.2, 0.05, 9, 9),
                    [.. Enumerable.Range(0, 81).Select(_ => random.Next(20) == 0 ? float.NaN : random.NextSingle())]),
                8 when events.Count > 0 => events[random.Next(events.Count)].Tell,
                _ => new Measurement("mast", Variables.TempAir, interval, Odd(random.Next(-40, 45))),
            };
            events.Add((now, told switch
            {
                Measurement measurement => engine => engine.Observe(measurement),
                Product product => engine => engine.Accept(product),
                _ => (Action<Engine>)told,
            }));
        }
        return events;
    }

    private static Gen<T> Among<T>(params T[] values) => Gen.Int[0, values.Length - 1].Select(place => values[place]);
}
