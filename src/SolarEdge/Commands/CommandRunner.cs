using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using SolarEdge.Storage;

namespace SolarEdge.Commands;

/// <summary>Runs a command line. Only here do mistakes and failures become messages and exit statuses.</summary>
internal static class CommandRunner
{
    public const int Failure = 1;
    public const int BadInput = 2;

    private const int Interrupted = 130;
    private const string DebugVariable = "SOLAREDGE_DEBUG";

    /// <summary>How long a command may take to stop after Ctrl+C or SIGTERM.</summary>
    private static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(30);

    public static async Task<int> RunAsync(RootCommand root, string[] args, TextWriter output, TextWriter error)
    {
        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new Examples.HelpWithExamples((HelpAction)help.Action!);
        // Without response files, a path may begin with @.
        var parsed =
            root.Parse(args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Action is ParseErrorAction)
        {
            ReportUsage(parsed, error);
            return BadInput;
        }
        try
        {
            return await parsed.InvokeAsync(new InvocationConfiguration
            {
                Output = output,
                Error = error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = StopTimeout,
            });
        }
        catch (InputException mistake)
        {
            error.WriteLine($"error: {mistake.Message}");
            return BadInput;
        }
        catch (OperationCanceledException)
        {
            error.WriteLine("Interrupted.");
            return Interrupted;
        }
        catch (Exception failure)
        {
            error.WriteLine($"error: {UserText.Printable(failure.Message)}");
            if (Environment.GetEnvironmentVariable(DebugVariable) is { Length: > 0 })
                error.WriteLine(failure);
            else if (failure is not (IOException or UnauthorizedAccessException or StoreException))
                error.WriteLine($"For the details that a bug report needs, run it again with {DebugVariable}=1.");
            return Failure;
        }
    }

    private static void ReportUsage(ParseResult parsed, TextWriter error)
    {
        var command = parsed.CommandResult.Command;
        if (parsed.UnmatchedTokens is [string stray, ..])
        {
            // The other complaints, such as a required option that is absent, most often follow from this one.
            bool isOption = stray.StartsWith('-') || command.Subcommands.Count == 0;
            var known = isOption ? command.Options.Select(option => option.Name) : command.Subcommands.Select(sub => sub.Name);
            string remedy = UserText.Suggest(stray.Split('=')[0], [.. known]);
            error.WriteLine($"error: {UserText.Quote(stray)} is not {(isOption ? "an option" : "a command")}. {remedy}");
        }
        else
        {
            foreach (string message in parsed.Errors.Select(problem => problem.Message).Distinct())
                error.WriteLine($"error: {UserText.Printable(message)}");
        }
        error.WriteLine($"See `solaredge {(command is RootCommand ? "" : command.Name + " ")}--help`.");
    }
}
