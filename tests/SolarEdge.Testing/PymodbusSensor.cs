namespace SolarEdge.Testing;

/// <summary>A Kipp &amp; Zonen SMP played by pymodbus, at unit ids 1 and 2. Other units stay silent.</summary>
public sealed class PymodbusSensor : IDisposable
{
    // Debian's packages are visible only to Debian's own interpreter.
    private const string Python = "/usr/bin/python3";

    private readonly ChildProcess _process;
    private int _commands;

    private PymodbusSensor(ChildProcess process, string url) => (_process, Url) = (process, url);

    /// <summary>As a site file would give it.</summary>
    public string Url { get; }

    /// <summary>Listens on loopback, on a free port unless one is given.</summary>
    public static Task<PymodbusSensor> StartTcpAsync(double irradiance, int? port = null)
    {
        port ??= FreePort.Next();
        return StartAsync("tcp", $"{port}", $"modbus-tcp://127.0.0.1:{port}", irradiance);
    }

    /// <summary>Listens at 19200 8N1, since a pseudo-terminal has no parity.</summary>
    public static Task<PymodbusSensor> StartRtuAsync(double irradiance, SerialCable cable) =>
        StartAsync("rtu", cable.DeviceEnd, $"modbus-rtu://{cable.GatewayEnd}?parity=none", irradiance);

    /// <summary>Sets the irradiance, in W/m², with one decimal.</summary>
    public async Task SetIrradianceAsync(double irradiance, int unit = 1)
    {
        await SetRegisterAsync(4, 1, unit);
        await SetRegisterAsync(5, (int)Math.Round(irradiance * 10), unit);
    }

    public Task SetRegisterAsync(int address, int value, int unit = 1)
    {
        _process.WriteLine($"{unit} {address} {value}");
        return _process.WaitForOutputAsync($"done {++_commands}.");
    }

    public void Dispose() => _process.Dispose();

    private static async Task<PymodbusSensor> StartAsync(string mode, string address, string url, double irradiance)
    {
        string script = Path.Combine(AppContext.BaseDirectory, "pymodbus_sensor.py");
        var sensor = new PymodbusSensor(ChildProcess.Start(Python, "-u", script, mode, address), url);
        try
        {
            await sensor._process.WaitForOutputAsync("listening");
            await sensor.SetIrradianceAsync(irradiance, unit: 1);
            await sensor.SetIrradianceAsync(irradiance, unit: 2);
            return sensor;
        }
        catch
        {
            sensor.Dispose();
            throw;
        }
    }
}
