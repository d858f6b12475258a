using System.IO.Ports;
using SolarEdge.Devices.Modbus;

namespace SolarEdge.Devices;

/// <summary>The built-in register maps.</summary>
public static class SensorProfiles
{
    /// <summary>
    /// Kipp &amp; Zonen's SMP pyranometers. The map is second-hand, from public drivers, and has not met hardware.
    /// </summary>
    public static SensorProfile KippZonenSmp { get; } = new(
        "kipp-zonen-smp",
        new SerialSettings(19200, Parity.Even, StopBits.One),
        new RegisterRange(RegisterTable.Input, Start: 0, Count: 10),
        new RegisterValue(Address: 5, RegisterType.Signed16),
        new DecimalsRegister(Address: 4, Min: -1, Max: 2),
        new StatusRegister(Address: 3,
        [
            "poor signal quality", "overflow", "underflow", "general error",
            "ADC error", "DAC error", "calibration error", "EEPROM error",
        ]));

    private static readonly SensorProfile[] All = [KippZonenSmp];

    public static IReadOnlyList<string> Names { get; } = [.. All.Select(profile => profile.Name)];

    public static SensorProfile? Find(string name) => Array.Find(All, profile => profile.Name == name);
}
