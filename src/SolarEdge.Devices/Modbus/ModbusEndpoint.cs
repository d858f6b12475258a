using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.IO.Ports;
using SolarEdge.Devices.Gpio;

namespace SolarEdge.Devices;

/// <summary>Where a Modbus bus is reached. Several devices may share one, told apart by their unit ids.</summary>
public abstract record ModbusEndpoint
{
    /// <summary>Reads a <c>modbus-tcp</c>, <c>modbus-rtu</c> or <c>modbus-rtu-tcp</c> URL, or says what is wrong.</summary>
    public static bool TryParse(
        string url, [NotNullWhen(true)] out ModbusEndpoint? endpoint, [NotNullWhen(false)] out string? problem)
    {
        (endpoint, problem) =
            Begins(ModbusTcpEndpoint.Prefix) ? ModbusTcpEndpoint.Parse(url, rtuFrames: false)
            : Begins(ModbusTcpEndpoint.RtuPrefix) ? ModbusTcpEndpoint.Parse(url, rtuFrames: true)
            : Begins(ModbusRtuEndpoint.Prefix) ? ModbusRtuEndpoint.Parse(url)
            : (null, $"expected a URL such as {ModbusTcpEndpoint.Example} or {ModbusRtuEndpoint.Example}");
        return endpoint is not null;

        bool Begins(string prefix) => url.StartsWith(prefix, StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>A serial bus keeps the unit id 0 for broadcasts, and reserves those above 247.</summary>
    internal bool CanAsk(byte unit) => unit is >= 1 and <= 247 || this is ModbusTcpEndpoint { RtuFrames: false };
}

/// <summary>A Modbus TCP device, or a gateway to a serial bus.</summary>
/// <param name="RtuFrames">The gateway passes the serial line's bytes through unchanged.</param>
public sealed record ModbusTcpEndpoint(string Host, int Port, bool RtuFrames = false) : ModbusEndpoint
{
    internal const string Prefix = "modbus-tcp://";
    internal const string RtuPrefix = "modbus-rtu-tcp://";
    internal const string Example = Prefix + "192.168.1.20:502";
    private const int DefaultPort = 502;

    public override string ToString() => $"{(RtuFrames ? RtuPrefix : Prefix)}{(Host.Contains(':') ? $"[{Host}]" : Host)}:{Port}";

    internal static (ModbusEndpoint?, string?) Parse(string url, bool rtuFrames)
    {
        if (!Uri.TryCreate(url, UriKind.Absolute, out Uri? uri) || uri.Host.Length == 0 || uri.Port == 0)
            return (null, $"expected a host and a port from 1 to 65535, as in {Example}");
        if (uri.UserInfo.Length > 0 || uri.PathAndQuery != "/" || uri.Fragment.Length > 0)
            return (null, $"a Modbus TCP URL holds only a host and a port, as in {Example}; the unit id has its own key");
        return (new ModbusTcpEndpoint(uri.DnsSafeHost, uri.Port < 0 ? DefaultPort : uri.Port, rtuFrames), null);
    }
}

/// <summary>A serial port. A setting that is null is taken from the sensor's profile.</summary>
public sealed record ModbusRtuEndpoint(string Device, int? Baud = null, Parity? Parity = null, StopBits? StopBits = null)
    : ModbusEndpoint
{
    internal const string Prefix = "modbus-rtu://";
    internal const string Example = Prefix + "/dev/ttyUSB0?baud=19200&parity=even&stop_bits=1";
    private const int MinBaud = 1200;
    private const int MaxBaud = 921600;

    /// <summary>The line that is high while the gateway sends, for a transceiver that does not switch by itself.</summary>
    public GpioLine? Direction => DirectionPin is { } pin ? new(GpioChip ?? 0, pin) : null;

    private int? DirectionPin { get; init; }

    private int? GpioChip { get; init; }

    public SerialSettings SettingsOver(SerialSettings defaults) =>
        new(Baud ?? defaults.Baud, Parity ?? defaults.Parity, StopBits ?? defaults.StopBits);

    public override string ToString() => Prefix + Device;

    internal static (ModbusEndpoint?, string?) Parse(string url)
    {
        string[] parts = url[Prefix.Length..].Split('?', 2);
        if (parts[0] is not ['/', _, ..])
            return (null, $"expected the serial port's full path, so three slashes in all, as in {Example}");

        var endpoint = new ModbusRtuEndpoint(Uri.UnescapeDataString(parts[0]));
        HashSet<string> seen = [];
        foreach (string option in parts.Length > 1 ? parts[1].Split('&', StringSplitOptions.RemoveEmptyEntries) : [])
        {
            string[] pair = option.ToLowerInvariant().Split('=', 2);
            if (!seen.Add(pair[0]))
                return (null, $"{pair[0]} is given twice; keep one");
            if (endpoint.With(pair[0], pair.Length > 1 ? pair[1] : "") is not { } changed)
                return (null, $"'{option}' is not allowed; {Allowed(pair[0])}");
            endpoint = changed;
        }
        return endpoint is { GpioChip: not null, DirectionPin: null }
            ? (null, "gpio_chip needs direction_pin")
            : (endpoint, null);
    }

    private ModbusRtuEndpoint? With(string name, string value) => (name, value) switch
    {
        ("baud", _) when Whole(value) is >= MinBaud and <= MaxBaud and var baud => this with { Baud = baud },
        ("direction_pin", _) when Whole(value) is <= GpioLine.MaxNumber and var pin => this with { DirectionPin = pin },
        ("gpio_chip", _) when Whole(value) is <= GpioLine.MaxNumber and var chip => this with { GpioChip = chip },
        ("parity", "none") => this with { Parity = System.IO.Ports.Parity.None },
        ("parity", "even") => this with { Parity = System.IO.Ports.Parity.Even },
        ("parity", "odd") => this with { Parity = System.IO.Ports.Parity.Odd },
        ("stop_bits", "1") => this with { StopBits = System.IO.Ports.StopBits.One },
        ("stop_bits", "2") => this with { StopBits = System.IO.Ports.StopBits.Two },
        _ => null,
    };

    private static int? Whole(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : null;

    private static string Allowed(string name) => name switch
    {
        "baud" => $"baud is a whole number from {MinBaud} to {MaxBaud}",
        "parity" => "parity is none, even or odd",
        "stop_bits" => "stop_bits is 1 or 2",
        "direction_pin" or "gpio_chip" => $"{name} is a whole number from 0 to {GpioLine.MaxNumber}",
        _ => "the options are baud, parity and stop_bits, and direction_pin with gpio_chip",
    };
}
