using System.Diagnostics;
using System.Text;

namespace SolarEdge.Testing;

/// <summary>A program that a test runs. Its output is collected, and it is killed with the test.</summary>
public sealed class ChildProcess : IDisposable
{
    // Long enough for a machine that is busy with other work; a passing test never waits it out.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(90);

    private readonly Process _process;
    private readonly StringBuilder _output = new();

    private ChildProcess(ProcessStartInfo start)
    {
        _process = new Process { StartInfo = start };
        _process.OutputDataReceived += Collect;
        _process.ErrorDataReceived += Collect;
        _process.Start();
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    /// <summary>Standard output and standard error so far.</summary>
    public string Output
    {
        get
        {
            lock (_output)
                return _output.ToString();
        }
    }

    public static ChildProcess Start(string program, params IEnumerable<string> arguments) =>
        new(new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        });

    public void WriteLine(string line) => _process.StandardInput.WriteLine(line);

    /// <summary>Waits until the output holds the text. Fails, showing the output, if the program ends first.</summary>
    public async Task WaitForOutputAsync(string text)
    {
        var waited = Stopwatch.StartNew();
        while (!HasExited && waited.Elapsed < Patience && !Output.Contains(text, StringComparison.Ordinal))
            await Task.Delay(10);
        if (HasExited)
            await WaitForExitAsync();
        if (!Output.Contains(text, StringComparison.Ordinal))
            throw new InvalidOperationException($"{_process.StartInfo.FileName} never printed '{text}'. It printed:\n{Output}");
    }

    /// <summary>Waits for the end of the program and of its output, and returns the exit status.</summary>
    public async Task<int> WaitForExitAsync()
    {
        try
        {
            await _process.WaitForExitAsync().WaitAsync(Patience);
            return _process.ExitCode;
        }
        catch (TimeoutException)
        {
            throw new TimeoutException($"{_process.StartInfo.FileName} did not end. It printed:\n{Output}");
        }
    }

    /// <summary>Ends it without warning, as a power cut would.</summary>
    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit(Patience);
    }

    public void Dispose()
    {
        Kill();
        _process.Dispose();
    }

    private void Collect(object sender, DataReceivedEventArgs line)
    {
        if (line.Data is null)
            return;
        lock (_output)
            _output.AppendLine(line.Data);
    }
}
