namespace SolarEdge.Testing;

/// <summary>Fixed holding registers served by pymodbus at unit id 1. It refuses any other address.</summary>
public sealed class PymodbusRegisters : IDisposable
{
    private readonly ChildProcess _process;

    private PymodbusRegisters(ChildProcess process, int port) => (_process, Port) = (process, port);

    public int Port { get; }

    public static async Task<PymodbusRegisters> StartAsync(int firstAddress, ushort[] values, bool rtuFrames = false)
    {
        int port = FreePort.Next();
        string script = Path.Combine(AppContext.BaseDirectory, "pymodbus_registers.py");
        string[] arguments = ["-u", script, rtuFrames ? "rtu-tcp" : "tcp", $"{port}", $"{firstAddress}"];
        var process = ChildProcess.Start("/usr/bin/python3", [.. arguments, .. values.Select(value => $"{value}")]);
        try
        {
            await process.WaitForOutputAsync("listening");
            return new(process, port);
        }
        catch
        {
            process.Dispose();
            throw;
        }
    }

    public void Dispose() => _process.Dispose();
}
