using System.IO.Ports;
using SolarEdge.Devices.Modbus;

namespace SolarEdge.Devices;

/// <summary>The built-in register maps, all of irradiance in W/m². docs/sensors.md gives the source of each.</summary>
public static class SensorProfiles
{
    /// <summary>The Modbus standard's default, 19200 8E1.</summary>
    public static SerialSettings StandardSerial { get; } = new(19200, Parity.Even, StopBits.One);

    /// <summary>Kipp &amp; Zonen's SMP pyranometers. The map is from the maker's manuals, and has not met hardware.</summary>
    public static SensorProfile KippZonenSmp { get; } = new(
        "kipp-zonen-smp",
        StandardSerial,
        new RegisterRange(RegisterTable.Input, Start: 0, Count: 10),
        new RegisterValue(Address: 5, RegisterType.Signed16),
        new DecimalsRegister(Address: 4, Min: -1, Max: 2),
        new StatusRegister(Address: 3,
        [
            "poor signal quality", "overflow", "underflow", "general error",
            "ADC error", "DAC error", "calibration error", "EEPROM error",
        ])
        {
            // Every power-up sets the general error, and only a write clears it. Its real causes have bits of their own.
            HarmlessBits = 1 << 3,
            Latches = new(RegisterTable.DiscreteInput, Start: 2, Count: 3),
        })
    {
        FatalMode = (Address: 2, Mode: 5),
    };

    private static readonly SensorProfile[] All =
    [
        KippZonenSmp,
        Holding("hukseflux-sr05", new(Address: 2, RegisterType.Signed32, Divisor: 100)),
        Holding("hukseflux-sr05-pv", new(Address: 0x1002, RegisterType.Signed32, Divisor: 100)),
        Holding("hukseflux-sr20-d2", new(Address: 2, RegisterType.Signed32, Divisor: 100)),
        Holding("eko-ms-80s", new(Address: 2, RegisterType.Real32)),
        Holding("apogee-sp-522", new(Address: 0, RegisterType.Real32)),
        SensorProfile.OfValue(
            "imt-si-rs485", new(9600, Parity.None, StopBits.One), RegisterTable.Input,
            new(Address: 0, RegisterType.Unsigned16, Divisor: 10)),
    ];

    public static IReadOnlyList<string> Names { get; } = [.. All.Select(profile => profile.Name)];

    public static SensorProfile? Find(string name) => Array.Find(All, profile => profile.Name == name);

    private static SensorProfile Holding(string name, RegisterValue value) =>
        SensorProfile.OfValue(name, StandardSerial, RegisterTable.Holding, value);
}
