using SolarEdge.Devices;
using SolarEdge.Devices.Analog;
using SolarEdge.Devices.Gpio;
using SolarEdge.Devices.SunSpec;
using SolarEdge.Forecasting.Model;

namespace SolarEdge.Configuration;

/// <param name="Quantity">The variable that it measures, one of <see cref="Variables"/>.</param>
internal sealed record SensorSettings(string Id, string Quantity, SensorSource Source, TimeSpan PollInterval)
{
    /// <summary>Whether its power is that of the whole plant, and not one inverter's part of it.</summary>
    public bool IsMeter { get; init; }

    public bool IsInverter => Quantity == Variables.PowerKw && !IsMeter;

    /// <summary>The inverter that it reads, if the site file names one.</summary>
    public string? InverterId { get; init; }

    /// <summary>Whether its values are merged into rows of the whole plant, which do not bear its id.</summary>
    public bool IsOfPlant => Quantity is Variables.PowerKw or Variables.Curtailed or Variables.Outage;

    /// <summary>Whether its readings can also say that the inverter is throttled or in fault.</summary>
    public bool ReportsState => Source is RegisterSource { Profile.State: not null } || (IsInverter && Source is SunSpecSource);

    /// <summary>Whether the engine is told of it, and not just the battery plan.</summary>
    public bool IsForEngine => !PlanQuantities.All.Contains(Quantity);

    /// <summary>The value is the reading times this, plus <see cref="Offset"/>.</summary>
    public double Scale { get; init; } = 1;

    public double Offset { get; init; }

    /// <summary>The reading by which the source says that it has no value.</summary>
    public double? MissingValue { get; init; }
}

/// <summary>Where a sensor's readings come from. Its text names that place for the operator.</summary>
internal abstract record SensorSource;

/// <param name="Unit">The device's Modbus unit identifier.</param>
/// <param name="Serial">For the settings that a serial endpoint leaves open.</param>
internal abstract record ModbusSource(ModbusEndpoint Endpoint, byte Unit, SerialSettings Serial) : SensorSource
{
    /// <summary>For a connection and for each reply; null for the default.</summary>
    public TimeSpan? Timeout { get; init; }

    /// <summary>How long the device needs a new connection to be left alone.</summary>
    public TimeSpan ConnectDelay { get; init; }

    public sealed override string ToString() => $"{Endpoint}, unit {Unit}";
}

internal sealed record RegisterSource(SensorProfile Profile, ModbusEndpoint Endpoint, byte Unit)
    : ModbusSource(Endpoint, Unit, Profile.Serial)
{
    /// <summary>The whole device's profile, if that is an inverter's.</summary>
    public DeviceProfile? Inverter { get; init; }
}

internal sealed record SunSpecSource(SunSpecQuantity Quantity, int? Instance, ModbusEndpoint Endpoint, byte Unit)
    : ModbusSource(Endpoint, Unit, UsualSerial)
{
    public static readonly SerialSettings UsualSerial = new(9600, System.IO.Ports.Parity.None, System.IO.Ports.StopBits.One);

    public PowerSide Side { get; init; }

    /// <summary>The modules of model 160 that are PV strings, from 1; null to tell by their names.</summary>
    public int[]? Strings { get; init; }
}

internal sealed record AnalogSource(AnalogInput Input, AnalogSignal Signal) : SensorSource
{
    public override string ToString() => Input.ToString();
}

internal sealed record ContactSource(GpioLine Line, Pull Pull, bool ActiveLow) : SensorSource
{
    public override string ToString() => Line.ToString();
}

/// <param name="Field">The path to the number in a JSON message; null if the message is the number.</param>
/// <param name="Hold">How long a value stands for want of a newer one.</param>
internal sealed record TopicSource(string Topic, bool OnUplink, string? Field, TimeSpan Hold) : SensorSource
{
    public override string ToString() => $"{Topic} on the {(OnUplink ? "uplink" : "embedded broker")}";
}
