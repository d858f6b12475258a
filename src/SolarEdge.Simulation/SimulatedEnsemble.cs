using SolarEdge.Forecasting.Model;

namespace SolarEdge.Simulation;

/// <summary>A made-up ensemble weather model that forecasts a simulated sky.</summary>
/// <remarks>
/// It has the usual faults of a real one: it cannot see single clouds, its error grows with lead, it is a little too sunny,
/// and its members share an error, so that they spread too little.
/// </remarks>
public sealed class SimulatedEnsemble(SimulatedSky sky, int memberCount = SimulatedEnsemble.Members)
{
    public const string Source = "simulated-ensemble";
    public const int Members = 11;

    private const int HorizonHours = 120;
    private const double SunnyBias = 0.15;
    private const double SpreadRatio = 0.75;

    /// <summary>Hourly means from the run's time on.</summary>
    public WeatherProduct Run(DateTimeOffset run, DateTimeOffset available)
    {
        float[][] ghi = NewField(), tempAir = NewField();
        SmoothNoise runNoise = sky.Noise.Branch(run.UtcTicks);
        for (int hour = 0; hour < HorizonHours; hour++)
        {
            DateTimeOffset middle = run.AddHours(hour + 0.5);
            double clearWm2 = Enumerable.Range(-2, 5).Average(part => sky.ClearGhiWm2(middle.AddMinutes(12 * part)));
            double correlation = 0.96 * Math.Exp(-hour / 240.0);
            double unknown = Math.Sqrt(1 - correlation * correlation);
            double foreseen = correlation * SimulatedSky.Cloudiness(sky.Noise, middle)
                + unknown * SimulatedSky.Cloudiness(runNoise, middle);
            for (int member = 0; member < memberCount; member++)
            {
                double perturbation = member == 0 ? 0 : SimulatedSky.Cloudiness(runNoise.Branch(member), middle);
                double cloudiness = correlation * foreseen + SpreadRatio * unknown * perturbation - SunnyBias;
                ghi[member][hour] = (float)(clearWm2 * SimulatedSky.MeanIndex(cloudiness));
                tempAir[member][hour] = (float)sky.TempAirC(middle, cloudiness);
            }
        }
        var variables = new Dictionary<string, float[][]> { [Variables.Ghi] = ghi, [Variables.TempAir] = tempAir };
        return new WeatherProduct(Source, run, available, run, TimeSpan.FromHours(1), variables);
    }

    private float[][] NewField() => [.. Enumerable.Range(0, memberCount).Select(_ => new float[HorizonHours])];
}
