namespace SolarEdge.Testing;

/// <summary>Two pseudo-terminals joined by socat, standing in for an RS-485 line.</summary>
public sealed class SerialCable : IDisposable
{
    private readonly ChildProcess _socat;

    private SerialCable(ScratchFolder folder)
    {
        GatewayEnd = folder.PathOf("gateway-tty");
        DeviceEnd = folder.PathOf("device-tty");
        _socat = ChildProcess.Start("socat", "-d", "-d", $"pty,raw,echo=0,link={GatewayEnd}", $"pty,raw,echo=0,link={DeviceEnd}");
    }

    public string GatewayEnd { get; }

    public string DeviceEnd { get; }

    public static async Task<SerialCable> PlugInAsync(ScratchFolder folder)
    {
        var cable = new SerialCable(folder);
        await cable._socat.WaitForOutputAsync("starting data transfer loop");
        return cable;
    }

    public void Dispose()
    {
        // The links go first: the system soon gives the terminals' numbers to someone else.
        File.Delete(GatewayEnd);
        File.Delete(DeviceEnd);
        _socat.Dispose();
    }
}
