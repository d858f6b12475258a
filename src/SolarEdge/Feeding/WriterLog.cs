using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using SolarEdge.Service;

namespace SolarEdge.Feeding;

/// <summary>The service's form of log line, for a command that has no host.</summary>
internal sealed class WriterLog(TextWriter writer, TimeProvider clock) : ILogger
{
    private readonly LogLines _lines = new(clock);

    public IDisposable? BeginScope<TState>(TState state) where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => true;

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        lock (_lines)
            _lines.Write(new LogEntry<TState>(logLevel, "", eventId, state, exception, formatter), null, writer);
    }
}
