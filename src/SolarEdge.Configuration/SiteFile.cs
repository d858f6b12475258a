using SolarEdge.Feeds.OpenMeteo;
using SolarEdge.Forecasting.Dispatch;
using SolarEdge.Forecasting.Model;
using SolarEdge.Physics.Plants;

namespace SolarEdge.Configuration;

/// <summary>A site file that has passed every check. Its paths are absolute.</summary>
internal sealed record SiteFile(
    Site Site,
    IReadOnlyList<SensorSettings> Sensors,
    BatterySettings? Battery,
    UplinkSettings? Uplink,
    BrokerSettings Broker,
    HttpSettings Http,
    StorageSettings Storage)
{
    public ForecastSettings Forecast { get; init; } = new();

    /// <summary>What the battery plan needs; null without a battery.</summary>
    public DispatchSettings? Dispatch { get; init; }

    /// <summary>The table [load], with or without a battery; zero without the table.</summary>
    public Timetable LoadKw { get; init; } = new(0);

    /// <summary>Null unless the service fetches its own weather.</summary>
    public OpenMeteoSettings? OpenMeteo { get; init; }

    public ControllerSettings Controllers { get; init; } = new();

    public ModbusSettings? Modbus { get; init; }

    public IReadOnlyList<OutputSettings> Outputs { get; init; } = [];

    /// <summary>Whether the sensors and products are simulated. No site file can say so; the demo does.</summary>
    public bool IsSimulated { get; init; }

    /// <summary>What is unwise, but no mistake. Each begins with its file and line.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public bool HasMeter => Sensors.Any(sensor => sensor.IsMeter);

    /// <summary>The inverter whose power a sensor reads: the one that it names, or else the one with its own id.</summary>
    public Inverter? InverterOf(SensorSettings sensor) => sensor.IsInverter
        ? Site.Plant?.Inverters.FirstOrDefault(inverter => inverter.Id == (sensor.InverterId ?? sensor.Id))
        : null;

    /// <summary>False for the sensor of an inverter that is outside its dates.</summary>
    public bool IsInUse(SensorSettings sensor, DateTimeOffset time) => InverterOf(sensor)?.ExistsAt(time) != false;

    public SensorSettings[] InverterSensorsAt(DateTimeOffset time) =>
        [.. Sensors.Where(sensor => sensor.IsInverter && IsInUse(sensor, time))];

    public int InverterCountAt(DateTimeOffset time) => Site.Plant?.Inverters.Count(inverter => inverter.ExistsAt(time)) ?? 0;

    /// <summary>How many inverters are read. A sensor that belongs to none is taken to read one of its own.</summary>
    public int InvertersReadAt(DateTimeOffset time) =>
        InverterSensorsAt(time).DistinctBy(sensor => sensor.InverterId ?? sensor.Id).Count();

    /// <summary>Whether the power of some of the plant's inverters is read, but not of all.</summary>
    public bool ReadsSomeInvertersAt(DateTimeOffset time) =>
        InvertersReadAt(time) is > 0 and var read && read < InverterCountAt(time);
}

internal sealed record BatterySettings(double CapacityKwh, double PowerKw);

internal enum MqttVersion
{
    V311,
    V5,
}

/// <summary>The broker outside the plant, from which products come.</summary>
internal sealed record UplinkSettings(string Host, int Port, bool Tls = false)
{
    public string? Username { get; init; }

    public string? Password { get; init; }

    /// <summary>PEM certificates to trust in place of the system's.</summary>
    public string? CaFile { get; init; }

    /// <summary>The gateway's own PEM certificate, which comes with <see cref="KeyFile"/>.</summary>
    public string? CertificateFile { get; init; }

    public string? KeyFile { get; init; }

    /// <summary>For the site's own embedded broker: the one certificate to trust.</summary>
    public TlsFiles? Pinned { get; init; }

    /// <summary>Null unless the site file names one.</summary>
    public string? ClientId { get; init; }

    /// <summary>Null to take the newest that the broker speaks.</summary>
    public MqttVersion? Version { get; init; }

    /// <summary>How old a missed forecast may be, and still be sent to the history topic. Zero sends none.</summary>
    public TimeSpan History { get; init; } = TimeSpan.FromHours(24);

    /// <summary>The broker gets one forecast in each period of this length. Zero sends all.</summary>
    public TimeSpan ForecastEvery { get; init; }

    /// <summary>Whether forecasts go out gzipped.</summary>
    public bool Gzip { get; init; }

    /// <summary>The address alone, so that the password never reaches a log.</summary>
    public override string ToString() => $"{(Tls ? "mqtts" : "mqtt")}://{(Host.Contains(':') ? $"[{Host}]" : Host)}:{Port}";
}

internal sealed record StorageSettings(string Directory, int MaxSizeMb = StorageSettings.UsualSizeMb)
{
    public const int UsualSizeMb = 2000;
}
