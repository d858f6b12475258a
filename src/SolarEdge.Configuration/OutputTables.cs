using SolarEdge.Devices.Gpio;

namespace SolarEdge.Configuration;

/// <summary>A pin that the service drives.</summary>
internal sealed record OutputSettings(string Id, OutputSignal Signal, GpioLine Line, bool ActiveLow)
{
    public TimeSpan MinOn { get; init; }

    public TimeSpan MinOff { get; init; }
}

internal abstract record OutputSignal;

internal sealed record HealthySignal : OutputSignal;

/// <summary>Pulses while the forecast is healthy. Unlike a level, it cannot outlive the service.</summary>
internal sealed record HeartbeatSignal : OutputSignal;

/// <summary>The plant's power less [load] reaches the threshold throughout the look-ahead, with that confidence.</summary>
internal sealed record SurplusSignal(double ThresholdKw, double Confidence, TimeSpan LookAhead) : OutputSignal;

/// <summary>The tables [[output]].</summary>
internal static class OutputTables
{
    private const string Healthy = "forecast-healthy", Surplus = "surplus-expected", Heartbeat = "heartbeat";

    private static readonly TimeSpan Day = TimeSpan.FromDays(1);

    public static List<OutputSettings> Read(Section root, IReadOnlyList<SensorSettings> sensors)
    {
        List<OutputSettings> outputs = [];
        foreach (var (id, table) in root.Tables("output"))
        {
            if (Read(id, table, root.Has("inverter")) is not { } output)
                continue;
            if (outputs.Find(other => other.Line == output.Line) is { } twin)
                table.Report("pin", $"is also that of the output \"{twin.Id}\". Give each its own.");
            else if (sensors.FirstOrDefault(sensor => BoardKeys.LineOf(sensor.Source) == output.Line) is { } rival)
                table.Report("pin", $"is also used by the sensor \"{rival.Id}\". Give each its own.");
            outputs.Add(output);
        }
        return outputs;
    }

    private static OutputSettings? Read(string id, Section table, bool hasPlant)
    {
        string? kind = table.Choice("signal", [Healthy, Surplus, Heartbeat]);
        var line = BoardKeys.ReadLine(table);
        bool activeLow = table.Flag("active_low", false);
        if (kind is null)
        {
            table.IgnoreOtherKeys();
            return null;
        }
        if (kind == Heartbeat)
            return line is null ? null : new(id, new HeartbeatSignal(), line, activeLow);
        if (kind == Surplus && !hasPlant)
            table.Refuse("signal", "It needs a plant; add an [[inverter]] and an [[array]].");

        OutputSignal signal = kind == Surplus ? ReadSurplus(table) : new HealthySignal();
        var usual = kind == Surplus ? TimeSpan.FromMinutes(10) : TimeSpan.Zero;
        var minOn = table.Duration("min_on", TimeSpan.Zero, Day, usual);
        var minOff = table.Duration("min_off", TimeSpan.Zero, Day, usual);
        return line is null ? null : new(id, signal, line, activeLow) { MinOn = minOn, MinOff = minOff };
    }

    private static SurplusSignal ReadSurplus(Section table) => new(
        table.Number("threshold_kw", PlantTables.Power), table.Number("confidence", ControllerTables.Confidence, 0.8),
        table.Duration("look_ahead", TimeSpan.FromMinutes(1), Day, TimeSpan.FromMinutes(30)));
}
