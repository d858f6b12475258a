using System.Collections.Concurrent;

namespace SolarEdge.Service.Logging;

/// <summary>
/// The log of `run`, `feed` and `demo`: one line an event, with repeats summarised. A reader that stalls costs lines,
/// and never holds up whoever logs. Disposing of it writes what is still due.
/// </summary>
internal sealed class OperatorLog : ILogger, ILoggerProvider
{
    private const int QueuedLines = 1024;
    private static readonly TimeSpan SummaryCheck = TimeSpan.FromMinutes(1), LastFlushWait = TimeSpan.FromSeconds(2);

    private readonly BlockingCollection<string> _lines = new(QueuedLines);
    private readonly Lock _lock = new();
    private readonly Repeats _repeats;
    private readonly TimeProvider _clock;
    private readonly bool _forJournal;
    private readonly ITimer _timer;
    private readonly Task _writing;
    private int _lost;

    /// <param name="forJournal">The journal stamps lines itself, and reads their priority from a prefix.</param>
    public OperatorLog(TextWriter writer, TimeProvider clock, bool forJournal = false)
    {
        (_clock, _forJournal, _repeats) = (clock, forJournal, new(clock));
        _writing = Task.Factory.StartNew(() => Write(writer), default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        _timer = clock.CreateTimer(_ => Summarise(isLast: false), null, SummaryCheck, SummaryCheck);
    }

    /// <summary>A log on a command's standard error, in the journal's form if that is where it leads.</summary>
    public static OperatorLog On(TextWriter error, TimeProvider clock) =>
        new(error, clock, error == Console.Error && IsJournal(
            Environment.GetEnvironmentVariable("JOURNAL_STREAM"), new FileInfo("/proc/self/fd/2").LinkTarget));

    /// <summary>A shell inherits systemd's variable even if it redirects the stream, so the inode must match.</summary>
    internal static bool IsJournal(string? deviceAndInode, string? errorTarget) =>
        deviceAndInode?.Split(':') is [_, var inode] && errorTarget == $"socket:[{inode}]";

    public ILogger CreateLogger(string categoryName) => this;

    public IDisposable? BeginScope<TState>(TState state) where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => true;

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
        Add(logLevel, eventId, state as IReadOnlyList<KeyValuePair<string, object?>> ?? [], formatter(state, exception),
            exception);

    public void Dispose()
    {
        _timer.Dispose();
        Summarise(isLast: true);
        lock (_lock)
            _lines.CompleteAdding();
        _writing.Wait(LastFlushWait);
    }

    private void Add(
        LogLevel level, EventId kind, IReadOnlyList<KeyValuePair<string, object?>> values, string message, Exception? fault)
    {
        lock (_lock)
        {
            if (!_repeats.Holds(level, kind, values, message, fault))
                Enqueue(level, message, fault);
        }
    }

    private void Summarise(bool isLast)
    {
        lock (_lock)
        {
            foreach (var summary in _repeats.TakeSummaries(isLast))
                Enqueue(summary.Level, summary.Text);
        }
    }

    private void Enqueue(LogLevel level, string message, Exception? fault = null)
    {
        if (_lines.IsAddingCompleted)
            return;
        if (_lost > 0 && _lines.TryAdd(Line(LogLevel.Warning, $"Lost {_lost} lines that nobody was reading.")))
            _lost = 0;
        // An exception's message may quote a product, so each of its lines is marked as part of this entry.
        var trace = fault?.ToString().Split('\n').Select(line => $"\n{Priority(level)}    {UserText.Printable(line.Trim())}");
        if (!_lines.TryAdd(Line(level, message) + string.Concat(trace ?? [])))
            _lost++;
    }

    private string Line(LogLevel level, string message)
    {
        string name = level switch { >= LogLevel.Error => "error", LogLevel.Warning => "warning", _ => "info" };
        return (_forJournal ? Priority(level) : $"{_clock.GetUtcNow().UtcDateTime:s}Z {name}: ") + UserText.Printable(message);
    }

    private string Priority(LogLevel level) =>
        !_forJournal ? "" : level switch { >= LogLevel.Error => "<3>", LogLevel.Warning => "<4>", _ => "<6>" };

    /// <summary>On its own thread, since a full pipe blocks it.</summary>
    private void Write(TextWriter writer)
    {
        foreach (string line in _lines.GetConsumingEnumerable())
        {
            try
            {
                writer.WriteLine(line);
            }
            catch (IOException)
            {
                // A log file on a full disk may take lines again later.
            }
        }
    }
}
