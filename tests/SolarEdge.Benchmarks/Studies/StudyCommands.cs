using System.CommandLine;
using System.ComponentModel;
using SolarEdge.Formats;

namespace SolarEdge.Benchmarks.Studies;

/// <summary>The subcommands. Each prints Markdown tables, and exits 1 if its target is missed.</summary>
internal static class StudyCommands
{
    public static void AddTo(Command root)
    {
        root.Add(Scaling());
    }

    private static Command Scaling()
    {
        var executable = Executable("The solaredge to measure.");
        var years = Count("--years", "The usual history. The longest is ten times that.", 2, 1, 5);
        var command = new Command("scaling", "Backtests on ever longer simulated histories.") { executable, years };
        return command.Judging(parsed =>
            Task.FromResult(BacktestScaling.Run(parsed.GetRequiredValue(executable).FullName, parsed.GetValue(years))));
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
            catch (Exception error) when (error is IOException or InputException or TimeoutException or Win32Exception)
            {
                Console.Error.WriteLine(error.Message);
                return 2;
            }
        });
        return command;
    }
}
