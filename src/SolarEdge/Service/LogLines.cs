using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Logging.Console;
using SolarEdge.Formats;

namespace SolarEdge.Service;

/// <summary>Log lines for an operator: the time in UTC, the level and the message, without the names of classes.</summary>
internal sealed class LogLines(TimeProvider clock) : ConsoleFormatter(Format)
{
    public const string Format = "solaredge";

    public override void Write<TState>(in LogEntry<TState> logEntry, IExternalScopeProvider? scopeProvider, TextWriter textWriter)
    {
        string level = logEntry.LogLevel switch { >= LogLevel.Error => "error", LogLevel.Warning => "warning", _ => "info" };
        string message = UserText.Printable(logEntry.Formatter(logEntry.State, logEntry.Exception));
        textWriter.WriteLine($"{clock.GetUtcNow().UtcDateTime:s}Z {level}: {message}");
        if (logEntry.Exception is { } fault)
            textWriter.WriteLine(fault);
    }
}
