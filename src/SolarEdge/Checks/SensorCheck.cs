using SolarEdge.Devices;
using SolarEdge.Forecasting;
using SolarEdge.Service.Sensors;

namespace SolarEdge.Checks;

/// <summary>Reads sensors as the service would, and judges each value as the engine would.</summary>
internal sealed class SensorCheck(SiteFile site, SensorReader reader, TimeProvider clock)
{
    private readonly List<double> _invertersKw = [];

    public async Task<Finding> ReadAsync(SensorSettings sensor, BrokerCheck brokers, CancellationToken cancel)
    {
        if (!site.IsInUse(sensor, clock.GetUtcNow()))
            return new(Verdict.Ok, $"sensor {sensor.Id} ({sensor.Source})", "not read, since its inverter is outside its dates");
        var (health, reading) = reader.Sample(sensor, cancel);
        if (health == Health.Flagged && sensor.Source is RegisterSource { Profile.HasLatches: true })
            (health, reading) = reader.Sample(sensor, cancel);
        var (verdict, text) = health switch
        {
            Health.Good => Judge(sensor, reading),
            Health.Waiting => (Verdict.Unsure, brokers.ExplainSilence((TopicSource)sensor.Source)),
            Health.Asleep => (Verdict.Unsure, $"an inverter may be asleep now, so check again by day ({reading.Fault})"),
            _ => (Verdict.Failed, reading.Fault!),
        };
        if (health == Health.Good && sensor.IsInverter)
            _invertersKw.Add(reading.Value);
        var (name, doubt) = health is Health.Good or Health.Flagged ? await IdentifyAsync(sensor, cancel) : ("", null);
        if (doubt is not null)
            (verdict, text) = (verdict == Verdict.Ok ? Verdict.Unsure : verdict, $"{text}; {doubt}");
        return new(verdict, $"sensor {sensor.Id} ({sensor.Source}{name})", text);
    }

    public static string Describe(string quantity, SensorReading reading) =>
        $"{quantity} = {reading.Value:0.###}{(reading.State is { } state ? $", state {state}" : "")}";

    /// <summary>The sum of the inverters that were read, if there are several and all of them answered.</summary>
    public Finding? PlantPower()
    {
        var now = clock.GetUtcNow();
        int read = site.InvertersReadAt(now), described = site.InverterCountAt(now);
        if (!site.HasMeter && site.ReadsSomeInvertersAt(now))
        {
            return new(
                Verdict.Unsure, "plant",
                $"it has {described} inverters, and the sum of {read} counts as its power; add a [[sensor]] for each, "
                + "or give role = \"meter\" to one that measures them all");
        }
        if (read < 2 || _invertersKw.Count < site.InverterSensorsAt(now).Length)
            return null;
        string total = $"{read} inverters give {_invertersKw.Sum():0.###} kW";
        return IsPossible(Variables.PowerKw, _invertersKw.Sum())
            ? new(Verdict.Ok, "plant", total)
            : new(Verdict.Failed, "plant", $"{total}, which this plant cannot; check ac_kw, and that no meter lacks its role");
    }

    /// <summary>The power sensors that belong to none of several inverters, if there are any.</summary>
    public Finding? Unmatched()
    {
        var now = clock.GetUtcNow();
        string[] ids = [.. site.InverterSensorsAt(now).Where(part => site.InverterOf(part) is null).Select(part => part.Id)];
        var choices = site.Site.Plant?.PartsAt(now).Inverters.Select(inverter => inverter.Id) ?? [];
        return ids.Length == 0 || site.InverterCountAt(now) < 2 ? null : new(
            Verdict.Unsure, "inverters",
            $"no [[inverter]] is known for {string.Join(", ", ids)}, so a fault there stops learning for the whole plant; give "
            + $"each such [[sensor]] the key inverter, with one of: {string.Join(", ", choices)}");
    }

    private (Verdict, string) Judge(SensorSettings sensor, SensorReading reading)
    {
        const double BroadDaylightDeg = 15;
        string value = Describe(sensor.Quantity, reading);
        if (reading.DcKw != 0)
            value += $", from {reading.DcKw:0.###} kW DC";
        if (sensor.Source is SunSpecSource source && reader.SunSpecOf(sensor)!.StringsOf(source.Instance) is { } strings)
            value += $" ({strings})";
        if (sensor.IsForEngine && !IsPossible(sensor.Quantity, reading.Value))
        {
            return (Verdict.Failed, $"{value}, which is not possible here and now; check the profile, the scale and its sign, "
                + "the site's position and this machine's clock");
        }
        bool needsSun = sensor.Quantity is Variables.Ghi or Variables.Poa or Variables.Dhi or Variables.PowerKw;
        return needsSun && reading.Value <= 0 && reader.SunElevationDeg > BroadDaylightDeg
            ? (Verdict.Unsure, $"{value} in broad daylight; check that it is on and uncovered, its wiring and its sign")
            : (Verdict.Ok, value);
    }

    private bool IsPossible(string variable, double value)
    {
        DateTimeOffset now = clock.GetUtcNow();
        var measurement = new Measurement("check", variable, new Interval(now - MinuteAverager.Period, now), value);
        return !new Engine(site.Site, new EngineOptions()).Observe(measurement).HasFlag(FailedChecks.PhysicalLimit);
    }

    /// <returns>The device's name after a comma, and why the profile may be the wrong one.</returns>
    private async Task<(string Name, string? Doubt)> IdentifyAsync(SensorSettings sensor, CancellationToken cancel)
    {
        try
        {
            if (sensor.Source is not RegisterSource { Inverter: { Identity: { } identity } profile } source)
            {
                string name = reader.SunSpecOf(sensor) is { } device ? await device.NameAsync(cancel) : "";
                return (name is "" ? "" : $", {name}", null);
            }
            // One maker's models answer the same requests with other meanings, such as tens of watts or a battery's power.
            ushort[] reply = await reader.RegistersOf(source)(identity.Request, cancel);
            return ($", {identity.Describe(reply)}", identity.Matches(reply)
                ? null
                : $"that is no device that {profile.Name} is known to fit, so try `solaredge check --url`");
        }
        catch (DeviceException)
        {
            // The service never asks for the name.
            return ("", null);
        }
    }
}
