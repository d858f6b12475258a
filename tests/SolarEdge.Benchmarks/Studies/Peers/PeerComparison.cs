using System.Globalization;
using SolarEdge.Testing;

namespace SolarEdge.Benchmarks.Studies.Peers;

/// <summary>
/// Times the engine's fits beside R's quantreg and scikit-learn, in turns on one core. Each program times its own work,
/// without its start or its files. Their answers are scored here, by one function.
/// </summary>
internal sealed class PeerComparison : IDisposable
{
    public const int LearnRows = 12_000, TestRows = 4000;

    private const int Rounds = 5;
    private const double RegressionTarget = 10, ForestTarget = 5;

    /// <summary>Interior-point methods stop just short of the optimum, and forests are random.</summary>
    private const double SameObjective = 1e-6, SameCrps = 0.01;

    public static readonly string[] QuantregMethods =
        ["br", "fn", "pfn", "qfnb", "ppro", "ppro-br", "pfnb", "pfnb-half", "pfnb-double"];

    /// <summary>The levels at which the engine's experts answer.</summary>
    private static readonly double[] Levels = [0.01, 0.025, .. Enumerable.Range(1, 19).Select(i => i / 20.0), 0.975, 0.99];

    private readonly ScratchFolder _folder = new();
    private readonly string _fits, _learnPath, _testPath, _answerPath;
    private readonly double[][] _learn, _test;

    /// <param name="rows">In the order of time.</param>
    public PeerComparison(string fits, IEnumerable<double[]> rows)
    {
        double[][] all = [.. rows.Take(LearnRows + TestRows)];
        if (all.Length < LearnRows + TestRows)
            throw new IOException($"The data gives {all.Length} rows of {LearnRows + TestRows}. Give about four years.");
        (_fits, _learn, _test) = (fits, all[..LearnRows], all[LearnRows..]);
        (_learnPath, _testPath, _answerPath) = (Write("learn", _learn), Write("test", _test), _folder.PathOf("answer"));
    }

    /// <param name="onlyMethod">If given, only the regressions are timed, against this method.</param>
    /// <returns>Whether the targets are met.</returns>
    public bool Run(string? onlyMethod)
    {
        string method = onlyMethod ?? FastestQuantregMethod();
        Console.WriteLine("\n| Work | Peer, ms | Ours, ms | Times faster (range) | Peer's loss | Ours |");
        Console.WriteLine("|---|---|---|---|---|---|");
        var regressions = InTurns(_ => Quantreg(method), _ => OurRegressions());
        bool isMet = Report($"Regressions, against `{method}`", regressions, RegressionTarget, SameObjective);
        if (onlyMethod is not null)
            return isMet;
        var forests = InTurns(ScikitLearn, seed => Timed(Crps, _fits, "forest", _learnPath, _testPath, _answerPath, $"{seed}"));
        isMet &= Report("Forest", forests, ForestTarget, SameCrps);
        double fitShare = Median(forests.Select(round => round.Peer.CpuS[1] / round.Peer.CpuS[0]));
        Console.WriteLine($"\nOf scikit-learn's time, {fitShare:P0} is `fit`.");
        return isMet;
    }

    public void Dispose() => _folder.Dispose();

    private static (Trial Peer, Trial Ours)[] InTurns(Func<int, Trial> peer, Func<int, Trial> ours) =>
        [.. Enumerable.Range(1, Rounds).Select(seed => (peer(seed), ours(seed)))];

    private static bool Report(string work, (Trial Peer, Trial Ours)[] rounds, double target, double tolerance)
    {
        double[] ratios = [.. rounds.Select(round => round.Peer.CpuS[0] / round.Ours.CpuS[0])];
        double peerLoss = rounds.Average(round => round.Peer.Loss), ourLoss = rounds.Average(round => round.Ours.Loss);
        bool isMet = Median(ratios) >= target && ourLoss <= peerLoss * (1 + tolerance);
        Console.WriteLine($"| {work}{(isMet ? "" : " (missed)")} | {1000 * Median(rounds.Select(x => x.Peer.CpuS[0])):F0} "
            + $"| {1000 * Median(rounds.Select(x => x.Ours.CpuS[0])):F1} "
            + $"| {Median(ratios):F1} ({ratios.Min():F1} to {ratios.Max():F1}) | {peerLoss:F10} | {ourLoss:F10} |");
        return isMet;
    }

    private static double Median(IEnumerable<double> ofRounds) => ofRounds.Order().ElementAt(Rounds / 2);

    private static double Pinball(double error, double level) => error * (error < 0 ? level - 1 : level);

    private static string Script(string name) => Path.Combine(AppContext.BaseDirectory, "Studies", "Peers", name);

    private string FastestQuantregMethod()
    {
        Console.WriteLine("| quantreg's method | CPU, ms | Objective over ours, less 1 |\n|---|---|---|");
        double ours = OurRegressions().Loss;
        List<(double CpuS, string Method)> exact = [];
        foreach (string method in QuantregMethods)
        {
            var trial = Quantreg(method);
            Console.WriteLine($"| `{method}` | {1000 * trial.CpuS[0]:F0} | {trial.Loss / ours - 1:0.0e0} |");
            if (trial.Loss <= ours * (1 + SameObjective))
                exact.Add((trial.CpuS[0], method));
        }
        return exact.Min().Method;
    }

    private Trial OurRegressions() => Timed(Objective, _fits, "regression", _learnPath, _testPath, _answerPath, "0");

    private Trial Quantreg(string method) =>
        Timed(Objective, "Rscript", Script("regressions.R"), method, _learnPath, _answerPath);

    private Trial ScikitLearn(int seed) => Timed(
        Crps, "/usr/bin/python3", Script("forest.py"), string.Join(',', Levels), _learnPath, _testPath, _answerPath, $"{seed}");

    private Trial Timed(Func<double[][], double> loss, params string[] command)
    {
        TimedRun.Of(command);
        double[][] lines = [.. File.ReadLines(_answerPath)
            .Select(line => Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture)))];
        return new(lines[0], loss(lines[1..]));
    }

    /// <summary>The mean pinball loss on the rows that were fitted.</summary>
    private double Objective(double[][] coefficients) => Enumerable.Range(1, 99).Average(percent =>
    {
        double[] b = coefficients[percent - 1];
        return _learn.Average(row => Pinball(row[0] - b[0] - b[1] * row[1] - b[2] * row[2], percent / 100.0));
    });

    /// <summary>Twice the pinball loss on later rows, integrated over the levels by the midpoint rule.</summary>
    private double Crps(double[][] quantiles) => Enumerable.Range(0, Levels.Length).Sum(k =>
    {
        double from = k == 0 ? 0 : (Levels[k - 1] + Levels[k]) / 2;
        double to = k == Levels.Length - 1 ? 1 : (Levels[k] + Levels[k + 1]) / 2;
        return 2 * (to - from) * _test.Index().Average(row => Pinball(row.Item[0] - quantiles[row.Index][k], Levels[k]));
    });

    private string Write(string name, double[][] rows) =>
        _folder.Write(name, string.Concat(rows.Select(row => string.Join(',', row) + "\n")));

    /// <param name="CpuS">The whole, and then any parts.</param>
    private sealed record Trial(double[] CpuS, double Loss);
}
