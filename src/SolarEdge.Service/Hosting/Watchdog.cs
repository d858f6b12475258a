using System.Globalization;
using System.Net.Sockets;
using System.Text;

namespace SolarEdge.Service.Hosting;

/// <summary>Tells systemd that the service is ready, alive or stopping, by the datagrams of sd_notify(3).</summary>
/// <remarks>
/// Alive means that the forecast loop still turns. The wall clock, the store and the relearning thread have no say, since a
/// restart mends none of them.
/// </remarks>
/// <param name="variable">Reads the environment.</param>
internal sealed partial class Watchdog(
    Func<string, string?> variable, Inbox inbox, LatestForecast forecasts, TimeProvider clock, ILogger log)
{
    /// <summary>The longest that one piece of the loop's work may take, on the slowest board and card.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);

    /// <summary>Reports readiness, pings until <paramref name="stopping"/>, and reports that. Idle without systemd.</summary>
    public async Task RunAsync(CancellationToken stopping)
    {
        if (variable("NOTIFY_SOCKET") is not ['/' or '@', _, ..] address)
            return;
        Send(address, "READY=1");
        try
        {
            if (PingPeriod() is { } period)
                await PingAsync(address, period, stopping);
            else
                await Task.Delay(Timeout.Infinite, stopping);
        }
        catch (OperationCanceledException)
        {
            Send(address, "STOPPING=1");
        }
    }

    /// <summary>A quarter of systemd's limit, so that a late ping or a lost one does no harm.</summary>
    private TimeSpan? PingPeriod()
    {
        bool isOurs = variable("WATCHDOG_PID") is not { } id || id == $"{Environment.ProcessId}";
        return isOurs && ulong.TryParse(variable("WATCHDOG_USEC"), CultureInfo.InvariantCulture, out ulong limitUs) && limitUs > 0
            ? TimeSpan.FromMilliseconds(Math.Clamp(limitUs / 4000.0, 1, 60_000))
            : null;
    }

    private async Task PingAsync(string address, TimeSpan period, CancellationToken stopping)
    {
        using var timer = new PeriodicTimer(period, clock);
        var (turned, latest) = (clock.GetTimestamp(), forecasts.Latest?.Timestamp);
        do
        {
            // A loop that hangs leaves the last nudge in its queue. A flooded one does too, but still posts forecasts.
            if (inbox.Reader.Count == 0 || forecasts.Latest?.Timestamp != latest)
                (turned, latest) = (clock.GetTimestamp(), forecasts.Latest?.Timestamp);
            if (inbox.Reader.Count == 0)
                inbox.Wake();
            if (clock.GetElapsedTime(turned) <= Patience)
                Send(address, "WATCHDOG=1");
            else
                LoopHangs(log, Patience.TotalMinutes);
        }
        while (await timer.WaitForNextTickAsync(stopping));
    }

    private void Send(string address, string state)
    {
        try
        {
            using var socket = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified) { Blocking = false };
            // A leading @ stands for the zero byte of an abstract socket's name.
            socket.Connect(new UnixDomainSocketEndPoint(address[0] == '@' ? $"\0{address[1..]}" : address));
            socket.Send(Encoding.ASCII.GetBytes(state));
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            NotifyFailed(log, error.Message);
        }
    }

    [LoggerMessage(LogLevel.Error, "The forecast loop has hung for {Minutes} minutes, so systemd is left to restart it.")]
    private static partial void LoopHangs(ILogger log, double minutes);

    [LoggerMessage(LogLevel.Warning, "Cannot reach systemd at NOTIFY_SOCKET: {Reason}")]
    private static partial void NotifyFailed(ILogger log, string reason);
}
