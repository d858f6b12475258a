using System.Globalization;
using System.Text;

namespace SolarEdge.Forecasting.Tests.Dispatch;

public sealed class GlpsolTests(ITestOutputHelper output)
{
    [Fact]
    public async Task With_a_known_sun_the_plan_is_the_optimum()
    {
        for (int seed = 0; seed < 60; seed++)
        {
            var random = new Random(seed);
            var problem = Problem.Random(random, Problem.RandomSun(random, 1, 36));

            Assert.Equal(await Optimum(problem), problem.PlannedCost(), 1e-5);
        }
    }

    [Fact]
    public async Task On_a_scenario_tree_the_plan_nears_the_optimum_and_never_beats_it()
    {
        double share = await ShareOfOptimalSaving(random => Problem.Random(random, Tree(random)));

        Assert.InRange(share, 0.97, 1);
    }

    [Fact]
    public async Task With_odd_prices_the_plan_nears_the_mixed_integer_optimum()
    {
        double share = await ShareOfOptimalSaving(
            random => Problem.Random(random, Problem.RandomSun(random, 1, 18), oddPrices: true));

        Assert.InRange(share, 0.97, 1);
    }

    private async Task<double> ShareOfOptimalSaving(Func<Random, Problem> make)
    {
        double saved = 0, possible = 0, worst = 1;
        for (int seed = 0; seed < 30; seed++)
        {
            var problem = make(new Random(seed));
            var (idle, planned, optimum) = (problem.IdleCost(), problem.PlannedCost(), await Optimum(problem));
            Assert.True(planned >= optimum - 1e-5, $"Seed {seed}: {planned} is below the optimum, {optimum}.");
            (saved, possible) = (saved + idle - planned, possible + idle - optimum);
            worst = Math.Min(worst, (idle - planned) / (idle - optimum));
        }
        output.WriteLine($"Share of the optimal saving: {saved / possible:P2}; at worst {worst:P2}");
        return saved / possible;
    }

    /// <summary>Two dark hours, four in which a persistent sun branches three ways, and three more dark ones.</summary>
    private static float[][] Tree(Random random)
    {
        IEnumerable<float[]> paths = [[0, 0]];
        for (int hour = 0; hour < 4; hour++)
        {
            float[] gains = [0, 1 + 2 * random.NextSingle(), 4 + 3 * random.NextSingle()];
            paths = [.. paths.SelectMany(path => gains.Select(gain => (float[])[.. path, 0.6f * path[^1] + gain]))];
        }
        return [.. paths.Select(path => (float[])[.. path, 0, 0, 0])];
    }

    /// <summary>Scenarios share their decisions for as long as their sun has been the same.</summary>
    private static async Task<double> Optimum(Problem problem)
    {
        var (battery, grid, terms) = (problem.Site.Battery, problem.Site.Grid, problem.Terms);
        StringBuilder cost = new("Minimize\n"), rows = new("Subject To\n"), bounds = new("Bounds\n"), binaries = new("Binary\n");
        bool odd = terms.Any(step => step.ImportPrice < Math.Max(step.ExportPrice, 0));
        int nodes = 0;
        Branch(problem.Paths, 0, parent: 0);
        Add(bounds, $"stored0 = {battery.StoredKwh(problem.SocPercent)}");

        using var folder = new ScratchFolder();
        string file = folder.Write("plan.lp", $"{cost}{rows}{bounds}{(odd ? binaries : "")}End\n");
        using var glpsol = ChildProcess.Start("glpsol", "--lp", file, "-w", folder.PathOf("plan.sol"));
        Assert.True(await glpsol.WaitForExitAsync() == 0, glpsol.Output);
        Assert.Contains("OPTIMAL", glpsol.Output);
        string status = File.ReadLines(folder.PathOf("plan.sol")).Single(line => line.StartsWith('s'));
        return double.Parse(status.Split(' ')[^1], CultureInfo.InvariantCulture);

        void Branch(float[][] paths, int step, int parent)
        {
            foreach (var branch in paths.GroupBy(path => path[step]))
            {
                int n = ++nodes;
                double chance = (double)branch.Count() / problem.Paths.Length, netKw = terms[step].LoadKw - branch.Key;
                Add(cost, $"+ {chance * terms[step].ImportPrice} bought{n} + {-chance * terms[step].ExportPrice} sold{n}");
                Add(cost, $"+ {chance * battery.WearCost} out{n}");
                Add(rows, $"bought{n} - sold{n} + out{n} - in{n} - curtailed{n} = {netKw}");
                Add(rows, $"stored{n} - stored{parent} - {battery.ChargeEfficiency} in{n}");
                Add(rows, $"+ {1 / battery.DischargeEfficiency} out{n} = 0");
                Add(bounds, $"stored{n} <= {battery.UsableKwh}\ncurtailed{n} <= {Math.Max(-netKw, 0)}");
                Add(bounds, $"bought{n} <= {Math.Min(grid.ImportKw, 99)}\nsold{n} <= {Math.Min(grid.ExportKw, 99)}");
                Add(bounds, $"in{n} <= {Math.Clamp(battery.GridCharging ? 99 : -netKw, 0, battery.ChargeKw)}");
                Add(bounds, $"out{n} <= {Math.Clamp(battery.GridDischarging ? 99 : netKw, 0, battery.DischargeKw)}");
                if (odd)
                {
                    Add(rows, $"bought{n} - 30 buying{n} <= 0\nsold{n} + curtailed{n} + 30 buying{n} <= 30");
                    Add(rows, $"in{n} - 30 charging{n} <= 0\nout{n} + 30 charging{n} <= 30");
                    Add(binaries, $"buying{n} charging{n}");
                }
                if (step + 1 < terms.Length)
                    Branch([.. branch], step + 1, n);
                else
                    Add(cost, $"- {chance * problem.EndWorth} stored{n}");
            }
        }

        static void Add(StringBuilder part, FormattableString text) =>
            part.Append(FormattableString.Invariant(text).Replace("+ -", "- ")).Append('\n');
    }
}
