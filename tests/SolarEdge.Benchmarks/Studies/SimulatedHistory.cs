using SolarEdge.Forecasting.Model;
using SolarEdge.Physics;
using SolarEdge.Simulation;

namespace SolarEdge.Benchmarks.Studies;

/// <summary>Simulated years of a site with a pyranometer and one ensemble run a day. All histories end together.</summary>
internal sealed class SimulatedHistory(int days, int seed)
{
    public static readonly Location Place = new(40, 0);
    public static readonly DateTimeOffset End = new(2025, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private const int RunHours = 48;

    private readonly SimulatedSky _sky = new(Place, seed);

    public IEnumerable<Measurement> Measurements(TimeSpan step)
    {
        for (var start = End.AddDays(-days); start < End; start += step)
        {
            double ghiWm2 = Enumerable.Range(0, (int)step.TotalMinutes / 5)
                .Average(i => _sky.GhiWm2(start.AddMinutes(5 * i + 2.5)));
            yield return new("mast", Variables.Ghi, new Interval(start, start + step), Math.Round(ghiWm2, 1));
        }
    }

    public IEnumerable<WeatherProduct> Runs()
    {
        var ensemble = new SimulatedEnsemble(_sky);
        for (var time = End.AddDays(-days); time < End; time = time.AddDays(1))
        {
            var run = ensemble.Run(time, time.AddHours(5));
            yield return run with
            {
                Variables = run.Variables.ToDictionary(
                    variable => variable.Key, variable => Array.ConvertAll(variable.Value, Shortened)),
            };
        }
    }

    private static float[] Shortened(float[] member) => [.. member.Take(RunHours).Select(value => MathF.Round(value, 1))];
}
