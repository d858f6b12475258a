using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Runtime.CompilerServices;

namespace SolarEdge.Commands;

/// <summary>The examples at the end of a command's help.</summary>
internal static class Examples
{
    private static readonly ConditionalWeakTable<Command, (string Purpose, string CommandLine)[]> ByCommand = [];

    public static T WithExamples<T>(this T command, params (string Purpose, string CommandLine)[] examples)
        where T : Command
    {
        ByCommand.AddOrUpdate(command, examples);
        return command;
    }

    public static IReadOnlyList<(string Purpose, string CommandLine)> Of(Command command) =>
        ByCommand.TryGetValue(command, out var examples) ? examples : [];

    public sealed class HelpWithExamples(HelpAction standard) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            int status = standard.Invoke(parseResult);
            var output = parseResult.InvocationConfiguration.Output;
            var examples = Of(parseResult.CommandResult.Command);
            if (examples.Count > 0)
                output.WriteLine("Examples:");
            foreach (var (purpose, commandLine) in examples)
                output.WriteLine($"  # {purpose}\n  {commandLine}\n");
            return status;
        }
    }
}
