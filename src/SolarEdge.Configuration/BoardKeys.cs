using System.Globalization;
using SolarEdge.Devices;
using SolarEdge.Devices.Analog;
using SolarEdge.Devices.Gpio;

namespace SolarEdge.Configuration;

/// <summary>The keys of a [[sensor]] on the gateway's own converters and pins. Each reader gives null after a problem.</summary>
internal static class BoardKeys
{
    /// <summary>A converter whose step is coarser than this cannot follow a cloudy sky.</summary>
    private const double CoarsestStepWm2 = 5;

    private static readonly Bounds Gain = new(0.001, 10_000, "volts at the converter for one volt from the sensor");

    public static AnalogSource? ReadAds1115(Section table, string? quantity)
    {
        int[]? bus = ReadDevice(table, "/dev/i2c-", "1");
        int address = table.Integer("address", new Bounds(0x48, 0x4B, "0x48 to 0x4B, set by the ADDR pin"), 0x48);
        int channel = table.Integer("channel", new Bounds(0, 3, "A0 to A3"));
        var signal = ReadSignal(table, quantity);
        bool differential = table.Flag("differential", signal is Thermopile);
        if (differential && channel % 2 == 1)
            table.Refuse("channel", "A differential input is 0 (against 1) or 2 (against 3). Or set differential = false.");
        return bus is null ? null : Fit(table, new Ads1115Input(bus[0], address, channel, differential), signal, quantity);
    }

    public static AnalogSource? ReadMcp3208(Section table, string? quantity)
    {
        int[]? bus = ReadDevice(table, "/dev/spidev", "0.0");
        int channel = table.Integer("channel", new Bounds(0, 7, "CH0 to CH7"));
        double referenceVolts = table.Number("reference_v", new Bounds(0.25, 5.5, "volts at VREF"));
        var signal = ReadSignal(table, quantity);
        return bus is null ? null : Fit(table, new Mcp3208Input(bus[0], bus[1], channel, referenceVolts), signal, quantity);
    }

    public static ContactSource? ReadContact(Section table)
    {
        var line = ReadLine(table);
        var pull = table.OptionalChoice("pull", ["none", "up", "down"]) switch
        {
            "up" => Pull.Up,
            "down" => Pull.Down,
            _ => Pull.None,
        };
        bool activeLow = table.Flag("active_low", false);
        return line is null ? null : new(line, pull, activeLow);
    }

    public static GpioLine? ReadLine(Section table)
    {
        int[]? chip = ReadDevice(table, "/dev/gpiochip", "0");
        int pin = table.Integer("pin", new Bounds(0, GpioLine.MaxNumber, "the line's number in `gpioinfo`"));
        return chip is null ? null : new(chip[0], pin);
    }

    public static GpioLine? LineOf(SensorSource source) =>
        (source as ContactSource)?.Line ?? ((source as ModbusSource)?.Endpoint as ModbusRtuEndpoint)?.Direction;

    public static void CheckSharedInput(SensorSource source, Section table, List<SensorSettings> earlier)
    {
        var rival = earlier.Find(other => (source, other.Source) switch
        {
            (AnalogSource a, AnalogSource b) => TerminalsOf(a.Input).Intersect(TerminalsOf(b.Input)).Any(),
            // Sensors on one serial port share its direction pin.
            (ModbusSource a, ModbusSource b) when a.Endpoint.ToString() == b.Endpoint.ToString() => false,
            _ => LineOf(source) is { } line && line == LineOf(other.Source),
        });
        if (rival is not null)
        {
            string key = source switch { AnalogSource => "channel", ContactSource => "pin", _ => "url" };
            table.Report(key, $"uses the same pin as the sensor \"{rival.Id}\". Give each its own.");
        }

        static string[] TerminalsOf(AnalogInput input) => input is Ads1115Input { Differential: true } pair
            ? [$"{pair}", $"{pair with { Channel = pair.Channel + 1 }}"]
            : [$"{input}"];
    }

    /// <returns>The numbers in the device's name, as many as the example has.</returns>
    private static int[]? ReadDevice(Section table, string prefix, string example)
    {
        string expected = $"a device such as \"{prefix}{example}\"";
        if (table.Text("device", expected, required: true) is not { } path)
            return null;
        string[] parts = path.StartsWith(prefix, StringComparison.Ordinal) ? path[prefix.Length..].Split('.') : [];
        if (parts.Length == example.Split('.').Length
            && parts.All(part => part.Length is > 0 and < 6 && part.All(char.IsAsciiDigit)))
            return [.. parts.Select(part => int.Parse(part, CultureInfo.InvariantCulture))];
        table.Refuse("device", $"Give {expected}.");
        return null;
    }

    private static AnalogSignal? ReadSignal(Section table, string? quantity)
    {
        string? kind = table.Choice("signal", ["thermopile", "0-10v", "4-20ma"]);
        if (kind is null)
        {
            table.IgnoreOtherKeys();
            return null;
        }
        if (kind == "thermopile")
        {
            if (quantity is not null && !SensorTables.Irradiances.Contains(quantity))
                table.Refuse("signal", $"It measures irradiance, not {quantity}. Use 0-10v or 4-20ma.");
            var sensitivities = new Bounds(0.5, 1000, "µV per W/m², from the calibration certificate");
            return new Thermopile(table.Number("sensitivity_uv_per_wm2", sensitivities), table.Number("gain", Gain, 1));
        }

        double min = table.Number("range_min", SensorTables.AnyNumber, 0);
        double max = table.Number("range_max", SensorTables.AnyNumber);
        if (max <= min)
            table.Refuse("range_max", "Give the value at 10 V or 20 mA, which is above range_min.");
        return kind == "0-10v"
            ? new TenVoltSignal(min, max, table.Number("gain", Gain))
            : new CurrentLoop(min, max, table.Number("shunt_ohm", new Bounds(1, 1000, "the resistor in the loop")));
    }

    private static AnalogSource? Fit(Section table, AnalogInput input, AnalogSignal? signal, string? quantity)
    {
        if (signal is null)
            return null;
        string key = signal is CurrentLoop ? "shunt_ohm" : "gain";
        double step = signal.UnitsPerVolt * input.VoltsPerCount(signal);
        if (signal.PeakVolts > input.LimitVolts * (1 + 1e-9))
            table.Report(key, $"gives up to {signal.PeakVolts:0.##} V, but the converter takes {input.LimitVolts} V. Lower it.");
        else if (step > CoarsestStepWm2 && SensorTables.Irradiances.Contains(quantity))
            table.Report(key, $"leaves steps of {step:F0} W/m² at the converter. Amplify the signal, or use a finer converter.");
        return new(input, signal);
    }
}
