using SolarEdge.Devices;
using SolarEdge.Devices.Analog;
using SolarEdge.Devices.Gpio;
using SolarEdge.Devices.Modbus;
using SolarEdge.Devices.SunSpec;
using SolarEdge.Physics;

namespace SolarEdge.Service.Sensors;

internal enum Health
{
    /// <summary>Nothing new has come on its topic.</summary>
    Waiting,
    Good,

    /// <summary>An inverter gives no value while the sun is too low to power it.</summary>
    Asleep,
    Flagged,
    Silent,
    Broken,
}

/// <param name="Reading">Its fault says why the health is not good.</param>
internal readonly record struct Sample(Health Health, SensorReading Reading);

/// <summary>Reads any of a site's sensors once. A read blocks; different sensors may be read at the same time.</summary>
internal sealed class SensorReader : IDisposable
{
    /// <summary>Under thick cloud, an inverter may not wake until the sun is this high.</summary>
    private const double WakingElevationDeg = 6;

    private readonly SiteFile _site;
    private readonly TopicReadings _topics;
    private readonly TimeProvider _clock;
    private readonly GpioPins _pins;
    private readonly Converters _converters;
    private readonly SensorBuses _buses;
    private readonly Dictionary<string, SunSpecDevice> _sunSpec = [];
    private readonly Dictionary<string, LostParts> _lostParts = [];

    public SensorReader(SiteFile site, TopicReadings topics, Board board, ModbusTiming timing, TimeProvider clock)
    {
        (_site, _topics, _clock) = (site, topics, clock);
        (_pins, _converters) = (new GpioPins(board), new Converters(board));
        _buses = new SensorBuses(site.Sensors, timing, _pins);
        foreach (var sensor in site.Sensors)
        {
            if (sensor.Source is SunSpecSource source)
                _sunSpec[sensor.Id] = new SunSpecDevice(RegistersOf(source)) { Side = source.Side, Strings = source.Strings };
            else if (sensor.Source is RegisterSource { Profile.Addends: [_, ..] })
                _lostParts[sensor.Id] = new();
        }
    }

    public double SunElevationDeg => 90 - SolarPosition.At(_site.Site.Location, _clock.GetUtcNow()).ZenithDeg;

    public SunSpecDevice? SunSpecOf(SensorSettings sensor) => _sunSpec.GetValueOrDefault(sensor.Id);

    /// <summary>Reads any registers of a sensor's device, on its shared bus.</summary>
    public Func<RegisterRange, CancellationToken, Task<ushort[]>> RegistersOf(ModbusSource source) =>
        (range, cancel) => Task.FromResult(_buses.Read(source, range, cancel));

    public Sample Sample(SensorSettings sensor, CancellationToken cancel)
    {
        Sample sample;
        try
        {
            if (Read(sensor, cancel) is not { } reading)
                return new(Health.Waiting, default);
            sample = new(reading.Fault is null ? Health.Good : Health.Flagged, reading);
        }
        catch (DeviceException error)
        {
            sample = new(Health.Silent, SensorReading.Faulty(error.Message));
        }
        catch (Exception error) when (!cancel.IsCancellationRequested)
        {
            return new(Health.Broken, SensorReading.Faulty($"{error.GetType().Name}: {error.Message}"));
        }
        return sample.Health != Health.Good && MaySleep(sensor) ? sample with { Health = Health.Asleep } : sample;
    }

    public void Dispose()
    {
        _buses.Dispose();
        _converters.Dispose();
        _pins.Dispose();
    }

    /// <summary>The drivers await only <see cref="RegistersOf"/>, which blocks, so their tasks have ended on return.</summary>
    private static T Finished<T>(Task<T> reading) => reading.GetAwaiter().GetResult();

    /// <summary>What is read through an inverter, such as its meter or its irradiance sensor, goes dark with it.</summary>
    private bool MaySleep(SensorSettings sensor) =>
        (sensor.IsInverter || sensor.Source is SunSpecSource or RegisterSource { Inverter: not null })
        && SunElevationDeg < WakingElevationDeg;

    /// <summary>The plant's power is AC everywhere else, so the strings' power loses what the inverter would take.</summary>
    private SensorReading AsAc(SensorSettings sensor, SensorReading reading)
    {
        if (reading.DcKw == 0)
            return reading;
        double efficiency = _site.InverterOf(sensor)?.Efficiency ?? _site.Site.Plant!.Inverters.Average(part => part.Efficiency);
        return reading with { Value = reading.Value - (1 - efficiency) * reading.DcKw };
    }

    private SensorReading? Read(SensorSettings sensor, CancellationToken cancel) => sensor.Source is TopicSource
        ? _topics.Take(sensor)
        : Calibration.Apply(sensor, AsAc(sensor, sensor.Source switch
        {
            RegisterSource source =>
                Finished(source.Profile.ReadAsync(RegistersOf(source), _lostParts.GetValueOrDefault(sensor.Id), cancel)),
            SunSpecSource source => Finished(_sunSpec[sensor.Id].ReadAsync(source.Quantity, source.Instance, cancel))
                ?? SensorReading.Faulty($"it marks {sensor.Quantity} as not implemented; check that it measures this"),
            AnalogSource source => _converters.Read(source.Input, source.Signal),
            ContactSource source => new(_pins.IsHigh(source.Line, source.Pull) != source.ActiveLow ? 1 : 0, null),
            _ => throw new ArgumentException($"No reader for {sensor.Source}.", nameof(sensor)),
        }));
}
