namespace SolarEdge.Testing;

/// <summary>A mosquitto broker on loopback, which can be stopped and started again on the same port.</summary>
public sealed class Mosquitto : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly string _configuration;
    private ChildProcess? _process;

    /// <param name="settings">Lines for mosquitto.conf. Without any, it lets everyone in.</param>
    public Mosquitto(params string[] settings) => _configuration = _folder.Write("mosquitto.conf", $"""
        # Started by root, it would otherwise become a user who cannot read the test's files.
        user {Environment.UserName}
        log_dest stderr
        log_type all
        listener {Port} 127.0.0.1
        {string.Join('\n', settings.DefaultIfEmpty("allow_anonymous true"))}

        """);

    public int Port { get; } = FreePort.Next();

    public int ProcessId => _process!.Id;

    /// <summary>The present run's log, with a line for every packet.</summary>
    public string Log => _process!.Output;

    public Task StartAsync()
    {
        _process = ChildProcess.Start("/usr/sbin/mosquitto", "-c", _configuration);
        return _process.WaitForOutputAsync(" running");
    }

    public Task WaitForLogAsync(string text) => _process!.WaitForOutputAsync(text);

    /// <summary>Kills it. It forgets its sessions and retained messages.</summary>
    public void Stop()
    {
        _process?.Dispose();
        _process = null;
    }

    public void Dispose()
    {
        Stop();
        _folder.Dispose();
    }
}
