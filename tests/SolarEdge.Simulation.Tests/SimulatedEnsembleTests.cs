using SolarEdge.Forecasting.Model;
using SolarEdge.Formats;
using SolarEdge.Physics;

namespace SolarEdge.Simulation.Tests;

public class SimulatedEnsembleTests
{
    private static readonly DateTimeOffset Midnight = new(2026, 3, 1, 0, 0, 0, TimeSpan.Zero);
    private static readonly SimulatedSky Sky = new(new Location(45, 0), seed: 1);

    [Fact]
    public void A_run_is_a_valid_product_that_is_dark_at_night()
    {
        byte[] message = ProductJson.Write(new SimulatedEnsemble(Sky).Run(Midnight, Midnight.AddHours(3)));

        float[][] ghi = Assert.IsType<WeatherProduct>(ProductJson.Parse(message)).Variables[Variables.Ghi];

        Assert.Equal(SimulatedEnsemble.Members, ghi.Length);
        Assert.All(ghi, member => Assert.True(member[1] == 0 && member[12] > 50));
    }

    [Fact]
    public void Error_and_spread_grow_with_lead_and_the_spread_is_too_small()
    {
        WeatherProduct[] runs =
            [.. Enumerable.Range(0, 200).Select(day => new SimulatedEnsemble(Sky).Run(Midnight.AddDays(day), Midnight))];

        (double nearError, double nearSpread) = Verify(runs, leadHours: 12);
        (double farError, double farSpread) = Verify(runs, leadHours: 108);

        Assert.InRange(nearError, 60, 200);
        Assert.InRange(farError / nearError, 1.2, 2.5);
        Assert.True(farSpread > nearSpread);
        Assert.InRange(nearSpread / nearError, 0.3, 0.9);
        Assert.InRange(farSpread / farError, 0.3, 0.9);
    }

    /// <summary>The root mean squares, in W/m², of the ensemble mean's error and of the members' distance from it.</summary>
    private static (double Error, double Spread) Verify(WeatherProduct[] runs, int leadHours)
    {
        double error = 0, spread = 0;
        foreach (WeatherProduct run in runs)
        {
            double[] members = [.. run.Variables[Variables.Ghi].Select(member => (double)member[leadHours])];
            double mean = members.Average();
            double truth = Enumerable.Range(0, 60)
                .Average(minute => Sky.GhiWm2(run.Start.AddHours(leadHours).AddMinutes(minute)));
            error += Math.Pow(mean - truth, 2);
            spread += members.Average(member => Math.Pow(member - mean, 2));
        }
        return (Math.Sqrt(error / runs.Length), Math.Sqrt(spread / runs.Length));
    }
}
