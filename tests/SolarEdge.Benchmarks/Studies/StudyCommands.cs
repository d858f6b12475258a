using System.CommandLine;
using System.ComponentModel;
using SolarEdge.Benchmarks.Studies.Peers;
using SolarEdge.Formats;

namespace SolarEdge.Benchmarks.Studies;

/// <summary>The subcommands. Each prints Markdown tables, and exits 1 if its target is missed.</summary>
internal static class StudyCommands
{
    public static void AddTo(Command root)
    {
        root.Add(Peers());
        root.Add(Scaling());
        root.Add(Fleet());
    }

    private static Command Peers()
    {
        var executable = Executable("The native solaredge-fits.");
        var seed = Count("--seed", "Of the simulated rows.", 1, 0, int.MaxValue);
        var normal = new Option<bool>("--normal") { Description = "A linear model with normal errors, not weather." };
        var method = new Option<string>("--method") { Description = "Time only the regressions, against this method." };
        method.AcceptOnlyFromAmong(PeerComparison.QuantregMethods);
        var data = new Option<DirectoryInfo>("--data")
        {
            Description = "Real data in place of simulated: a folder with hourly measurements.csv.gz and products.jsonl.gz.",
        };
        Option<double> latitude = new("--latitude") { Description = "Of --data." };
        Option<double> longitude = new("--longitude") { Description = "Of --data." };
        var command = new Command("peers", "The engine's fits beside R's quantreg and scikit-learn.")
        {
            executable, seed, normal, method, data, latitude, longitude,
        };
        command.Validators.Add(result =>
        {
            if (result.GetResult(data) is not null && (result.GetResult(latitude) is null || result.GetResult(longitude) is null))
                result.AddError("--data needs --latitude and --longitude.");
        });
        return command.Judging(parsed =>
        {
            var rows = parsed.GetValue(data) is { } folder
                ? DayAheadRows.Read(folder.FullName, new(parsed.GetValue(latitude), parsed.GetValue(longitude)))
                : parsed.GetValue(normal) ? NormalRows.Of(parsed.GetValue(seed))
                : DayAheadRows.Simulated(parsed.GetValue(seed));
            using var comparison = new PeerComparison(parsed.GetRequiredValue(executable).FullName, rows);
            return Task.FromResult(comparison.Run(parsed.GetValue(method)));
        });
    }

    private static Command Scaling()
    {
        var executable = Executable("The solaredge to measure.");
        var years = Count("--years", "The usual history. The longest is ten times that.", 2, 1, 5);
        var command = new Command("scaling", "Backtests on ever longer simulated histories.") { executable, years };
        return command.Judging(parsed =>
            Task.FromResult(BacktestScaling.Run(parsed.GetRequiredValue(executable).FullName, parsed.GetValue(years))));
    }

    private static Command Fleet()
    {
        var executable = Executable("The solaredge that is the feed and the gateways.");
        var sites = Count("--sites", "All sites.", 1000, 21, 4000);
        var gateways = Count("--gateways", "The sites that run a real gateway.", 4, 1, 20);
        var cluster = new Option<bool>("--cluster") { Description = "Use three nodes of nats-server instead, and kill one." };
        var command = new Command("fleet", "One feed serves a fleet through mosquitto.") { executable, sites, gateways, cluster };
        return command.Judging(async parsed =>
        {
            Func<string, int, int, Task> run = parsed.GetValue(cluster) ? FailoverBenchmark.RunAsync : FleetBenchmark.RunAsync;
            await run(parsed.GetRequiredValue(executable).FullName, parsed.GetValue(sites), parsed.GetValue(gateways));
            return true;
        });
    }

    private static Argument<FileInfo> Executable(string description) =>
        new Argument<FileInfo>("executable") { Description = description }.AcceptExistingOnly();

    private static Option<int> Count(string name, string description, int usual, int least, int most)
    {
        var option = new Option<int>(name) { Description = description, DefaultValueFactory = _ => usual };
        option.Validators.Add(result =>
        {
            if (result.Tokens is [var token] && int.TryParse(token.Value, out int count) && (count < least || count > most))
                result.AddError($"{name} must be from {least} to {most}.");
        });
        return option;
    }

    private static Command Judging(this Command command, Func<ParseResult, Task<bool>> meetsTarget)
    {
        command.SetAction(async (parsed, _) =>
        {
            try
            {
                return await meetsTarget(parsed) ? 0 : 1;
            }
            catch (Xunit.Sdk.XunitException failedCheck)
            {
                Console.Error.WriteLine(failedCheck);
                return 1;
            }
            catch (Exception error) when (error is IOException or InputException or TimeoutException or Win32Exception)
            {
                Console.Error.WriteLine(error.Message);
                return 2;
            }
        });
        return command;
    }
}
