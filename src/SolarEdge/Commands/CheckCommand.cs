using System.CommandLine;
using SolarEdge.Checks;
using SolarEdge.Devices;
using SolarEdge.Devices.Modbus;
using SolarEdge.Service.Sensors;

namespace SolarEdge.Commands;

/// <summary>`solaredge check`: tries all that the site file names, and leaves nothing behind.</summary>
internal static class CheckCommand
{
    public static Command Create(TimeProvider clock, Board board, ModbusTiming timing)
    {
        var site = CommonOptions.File("--site", "The site file.");
        var search = new SearchOptions();
        var wait = CommonOptions.Checked<TimeSpan?>(
            "--wait", "DURATION", "How long to wait for messages on sensors' MQTT topics. The default is 10s.",
            text => Duration.TryParse(text, out var span) && span <= TimeSpan.FromHours(1)
                ? (span, null)
                : (null, "Give a duration of up to 1h, written as in 30s or 5m."));
        var command = new Command("check", "Check the site file, read each sensor once, and try the brokers.") { site, wait };
        search.AddTo(command, site);
        command.SetAction(async (parsed, cancel) =>
        {
            if (search.AreGiven(parsed))
                return await search.RunAsync(parsed, board, timing, cancel);
            var file = SiteFileReader.Read(parsed.GetRequiredValue(site));
            var topics = new TopicReadings(file, clock);
            using var reader = new SensorReader(file, topics, board, timing, clock);
            var brokers = new BrokerCheck(file, topics, parsed.GetValue(wait) ?? TimeSpan.FromSeconds(10), clock);
            var sensors = new SensorCheck(file, reader, clock);
            return await RunAsync(file, board, brokers, sensors, clock, parsed.InvocationConfiguration.Output, cancel);
        });
        return command.WithExamples(
            ("Try a site before starting the service", "solaredge check --site site.toml"),
            ("Wait for a logger that sends every five minutes", "solaredge check --site site.toml --wait 6m"),
            ("Find the profile and the unit id of a device", "solaredge check --url modbus-tcp://192.168.1.30"));
    }

    private static async Task<int> RunAsync(
        SiteFile file, Board board, BrokerCheck brokers, SensorCheck sensors, TimeProvider clock, TextWriter output,
        CancellationToken cancel)
    {
        List<Verdict> verdicts = [];
        string plant = file.Site.Plant?.PartsAt(clock.GetUtcNow()) is { } known ? $"{known.AcLimitKw:0.##} kW AC" : "no plant";
        Show(new(Verdict.Ok, "site file", $"{file.Site.Id}, {plant}, sensors: {file.Sensors.Count}"));
        foreach (string warning in file.Warnings)
            Show(new(Verdict.Unsure, "site file", warning));
        if (file.Forecast != new ForecastSettings())
            Show(ForecastCheck.Of(file.Forecast));
        Show(MachineCheck.Storage(file.Storage.Directory));
        Show(MachineCheck.Listener("http", file.Http.Listen));
        if (file.Modbus is { } modbus)
            Show(MachineCheck.Listener("modbus", modbus.Listen));
        foreach (var finding in AccessCheck.Of(file, clock.GetUtcNow()))
            Show(finding);
        foreach (var pin in file.Outputs)
            Show(MachineCheck.Output(pin, board));
        foreach (var finding in await Task.WhenAll(brokers.EmbeddedAsync(cancel), brokers.UplinkAsync(cancel)))
            Show(finding);
        foreach (var sensor in file.Sensors)
            Show(await sensors.ReadAsync(sensor, brokers, cancel));
        if (sensors.PlantPower() is { } power)
            Show(power);
        if (sensors.Unmatched() is { } unmatched)
            Show(unmatched);

        int failed = verdicts.Count(verdict => verdict == Verdict.Failed);
        int unsure = verdicts.Count(verdict => verdict == Verdict.Unsure);
        output.WriteLine($"\n{verdicts.Count - failed - unsure} ok, {unsure} unsure, {failed} failed.");
        return failed > 0 ? CommandRunner.Failure : 0;

        void Show(Finding finding)
        {
            verdicts.Add(finding.Verdict);
            output.WriteLine(finding);
        }
    }
}
