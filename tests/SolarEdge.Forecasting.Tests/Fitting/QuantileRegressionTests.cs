using System.Globalization;
using System.Text;
using SolarEdge.Forecasting.Fitting;
using SolarEdge.Forecasting.Numerics;

namespace SolarEdge.Forecasting.Tests.Fitting;

public class QuantileRegressionTests
{
    private const int Width = 3;

    public static TheoryData<string> Kinds =>
    [
        "smooth", "zero column", "constant column", "collinear", "many zeros", "all zeros", "few values", "exact line",
        "two rows",
    ];

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task The_loss_is_the_optimum_that_glpsol_finds(string kind)
    {
        var data = Simulated(kind, kind == "two rows" ? 2 : 400);
        var regression = new QuantileRegression(data.X, data.Y, data.Weights);
        var coefficients = new double[Width];

        for (int percent = 1; percent < 100; percent++)
        {
            regression.Solve(percent / 100.0, coefficients);
            if (percent is 1 or 30 or 50 or 99)
                Assert.Equal(await OptimumByGlpsol(data, percent / 100.0), Loss(data, percent / 100.0, coefficients), 1e-6);
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_order_of_the_levels_does_not_change_the_loss(string kind)
    {
        var data = Simulated(kind, 5000);
        var warm = new QuantileRegression(data.X, data.Y, data.Weights);
        double[] fromWarm = new double[Width], fromCold = new double[Width];

        foreach (double level in new[] { 0.5, 0.5, 0.51, 0.99, 0.01, 0.02, 0.3 })
        {
            warm.Solve(level, fromWarm);
            new QuantileRegression(data.X, data.Y, data.Weights).Solve(level, fromCold);
            Assert.Equal(Loss(data, level, fromCold), Loss(data, level, fromWarm), 1e-6);
        }
    }

    private static Data Simulated(string kind, int count)
    {
        var random = new SplitMix(7);
        var data = new Data(new double[count * Width], new double[count], new double[count]);
        for (int i = 0; i < count; i++)
        {
            double a = random.NextDouble(), b = random.NextDouble() / 10;
            double y = (0.8 * a) + ((0.1 + (5 * b)) * (random.NextDouble() - 0.5));
            (a, b, y) = kind switch
            {
                "zero column" => (a, 0, y),
                "constant column" => (0.7, b, y),
                "collinear" => (a, 1 - (2 * a), y),
                "many zeros" => (a < 0.3 ? 0 : a, a < 0.3 ? 0 : b, y < 0.5 ? 0 : y),
                "all zeros" => (a, b, 0),
                "few values" => (Math.Round(3 * a), Math.Round(20 * b), Math.Round(4 * y)),
                "exact line" => (a, b, 0.25 + a - b),
                _ => (a, b, y),
            };
            (data.X[i * Width], data.X[(i * Width) + 1], data.X[(i * Width) + 2], data.Y[i]) = (1, a, b, y);
            data.Weights[i] = kind == "few values" ? 1 : 0.001 + random.NextDouble();
        }
        return data;
    }

    private static double Loss(Data data, double level, double[] coefficients) => Enumerable.Range(0, data.Y.Length).Sum(i =>
    {
        double residual = data.Y[i] - Vectors.Dot<double>(data.X.AsSpan(i * Width, Width), coefficients);
        return data.Weights[i] * Math.Max(level * residual, (level - 1) * residual);
    });

    private static async Task<double> OptimumByGlpsol(Data data, double level)
    {
        CultureInfo plain = CultureInfo.InvariantCulture;
        string Term(double factor, string name) =>
            string.Create(plain, $" {(factor < 0 ? '-' : '+')} {Math.Abs(factor):R} {name}\n");
        var program = new StringBuilder("Minimize\n");
        for (int i = 0; i < data.Y.Length; i++)
            program.Append(Term(level * data.Weights[i], $"over{i}")).Append(Term((1 - level) * data.Weights[i], $"under{i}"));
        program.Append("Subject To\n");
        for (int i = 0; i < data.Y.Length; i++)
        {
            for (int j = 0; j < Width; j++)
                program.Append(Term(data.X[(i * Width) + j], $"b{j}"));
            program.Append(plain, $" + over{i} - under{i} = {data.Y[i]:R}\n");
        }
        program.Append("Bounds\n b0 free\n b1 free\n b2 free\nEnd\n");

        using var folder = new ScratchFolder();
        string problem = folder.Write("fit.lp", program.ToString());
        using var glpsol = ChildProcess.Start("glpsol", "--lp", problem, "-w", folder.PathOf("fit.sol"));
        Assert.True(await glpsol.WaitForExitAsync() == 0, glpsol.Output);
        // "s bas ROWS COLUMNS PRIMAL DUAL OBJECTIVE", where f stands for feasible.
        string[] status = File.ReadLines(folder.PathOf("fit.sol")).Single(line => line.StartsWith('s')).Split(' ');
        Assert.Equal(["f", "f"], status[4..6]);
        return double.Parse(status[6], plain);
    }

    private sealed record Data(double[] X, double[] Y, double[] Weights);
}
