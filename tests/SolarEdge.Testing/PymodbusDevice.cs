using System.Globalization;

namespace SolarEdge.Testing;

/// <summary>What a device does when it is asked for a register or a unit that it lacks.</summary>
public enum Unknown
{
    /// <summary>Exception 2.</summary>
    Refuse,

    /// <summary>Exception 4.</summary>
    Fail,

    /// <summary>Exception 11.</summary>
    Gateway,
    Silence,
}

public readonly record struct ModbusRequest(int Unit, int Function, int Address, int Count);

/// <summary>Devices played by pymodbus. They have only the registers that a test gives them, and note every request.</summary>
public sealed class PymodbusDevice : IDisposable
{
    public const int Holding = 3, Input = 4;

    // Debian's packages are visible only to Debian's own interpreter.
    private const string Python = "/usr/bin/python3";

    private readonly ChildProcess _process;
    private int _commands, _requestsTaken;

    private PymodbusDevice(ChildProcess process, string url) => (_process, Url) = (process, url);

    /// <summary>As a site file would give it.</summary>
    public string Url { get; }

    /// <summary>Listens on loopback, on a free port unless one is given.</summary>
    public static Task<PymodbusDevice> StartTcpAsync(
        Unknown register = Unknown.Refuse, Unknown unit = Unknown.Gateway, int? port = null)
    {
        port ??= FreePort.Next();
        return StartAsync("tcp", $"{port}", $"modbus-tcp://127.0.0.1:{port}", register, unit);
    }

    /// <summary>Listens at 19200 8N1, since a pseudo-terminal has no parity.</summary>
    public static Task<PymodbusDevice> StartRtuAsync(SerialCable cable) =>
        StartAsync("rtu", cable.DeviceEnd, $"modbus-rtu://{cable.GatewayEnd}?parity=none", Unknown.Refuse, Unknown.Silence);

    public Task SetAsync(int unit, int function, int address, params int[] values) =>
        SendAsync($"{unit} {function} {address} {string.Join(' ', values)}");

    public Task SetSunSpecAsync(ushort[] image, int address = 40000, int unit = 1) =>
        SetAsync(unit, Holding, address, [.. image.Select(word => (int)word)]);

    /// <summary>The requests since this was last asked.</summary>
    public async Task<ModbusRequest[]> TakeRequestsAsync()
    {
        await SendAsync("");
        ModbusRequest[] requests =
        [
            .. _process.Output.Split('\n').Where(line => line.StartsWith("request ", StringComparison.Ordinal))
                .Skip(_requestsTaken)
                .Select(line => Array.ConvertAll(line.Split(' ')[1..], word => int.Parse(word, CultureInfo.InvariantCulture)))
                .Select(numbers => new ModbusRequest(numbers[0], numbers[1], numbers[2], numbers[3])),
        ];
        _requestsTaken += requests.Length;
        return requests;
    }

    public void Dispose() => _process.Dispose();

    private static async Task<PymodbusDevice> StartAsync(string mode, string address, string url, Unknown register, Unknown unit)
    {
        string script = Path.Combine(AppContext.BaseDirectory, "pymodbus_device.py");
        string[] manners = $"{register} {unit}".ToLowerInvariant().Split(' ');
        var device = new PymodbusDevice(ChildProcess.Start(Python, ["-u", script, mode, address, .. manners]), url);
        try
        {
            await device._process.WaitForOutputAsync("listening");
            return device;
        }
        catch
        {
            device.Dispose();
            throw;
        }
    }

    private Task SendAsync(string line)
    {
        _process.WriteLine(line);
        return _process.WaitForOutputAsync($"done {++_commands}.");
    }
}
