using System.Text.RegularExpressions;
using Microsoft.Extensions.DependencyInjection;
using SolarEdge.Formats;
using SolarEdge.Service.State;
using static SolarEdge.Service.Tests.Sensors.TestSite;
using static SolarEdge.Testing.SunSpecImage;

namespace SolarEdge.Service.Tests.Battery;

public sealed class LivePlanTests
{
    [Fact]
    public async Task The_service_plans_from_sunspec_and_both_brokers_and_mbpoll_reads_the_set_point()
    {
        using var meter = await PymodbusRegisters.StartAsync(40000, Chain(Model(203, 105, (18, -1500), (22, 0))));
        using var uplink = new Mosquitto();
        await uplink.StartAsync();
        const string Tariff = """{"rates":[{"start":"2020-06-01T00:00:00Z","end":"2020-06-02T00:00:00Z","value":0.42}]}""";
        await MqttTools.PublishAsync(uplink.Port, "tariff", Tariff, "-r");
        await using var gateway = new TestGateway();
        var site = Parse(
            $"uplink.url = 'mqtt://127.0.0.1:{uplink.Port}'\nmodbus.listen = '127.0.0.1:0'\n"
            + "battery = { capacity_kwh = 10, power_kw = 5 }\n"
            + Sensor("soc", "battery_soc", "mqtt", "topic = 'soc'; hold = '1h'")
            + Sensor("house", "load_kw", "sunspec", Url(meter.Port) + "; scale = -1")
            + Sensor("spot", "import_price", "mqtt", "topic = 'tariff'; broker = 'uplink'; field = 'rates'"));
        gateway.SiteFile = site with { Storage = gateway.SiteFile.Storage };
        await gateway.StartAsync();
        var plans = gateway.Host.Services.GetRequiredService<LatestPlan>();

        await MqttTools.PublishAsync(gateway.BrokerPort, "soc", "64");
        await gateway.RunUntilAsync(() => plans.Latest is { } latest && latest.IsValid(gateway.Clock)
            && latest.Advice.Inputs.Count(input => input.Source == PlanSource.Live) == 3);

        var plan = plans.Latest!.Plan;
        Assert.Equal(64, plan.SocPercent);
        Assert.Equal(1.5, plan.Steps[0].Terms.LoadKw, 9);
        Assert.Equal(0.42, plan.Steps[0].Terms.ImportPrice, 9);
        Assert.Equal(["soc"], gateway.Latest.Inputs.Select(input => input.Source));
        string port = $"{Gateway.ModbusAddress(gateway.Host).Port}", registers = "";
        // One more plan may have been under way when the clock stopped.
        await Eventually.TrueAsync(
            async () =>
            {
                using var mbpoll = ChildProcess.Start("mbpoll", $"-1 -0 -B -t 3:int -r 100 -c 11 -p {port} 127.0.0.1".Split(' '));
                await mbpoll.WaitForExitAsync();
                registers = mbpoll.Output;
                return Regex.IsMatch(registers, $@"\[104\]:\s+{(int)Math.Round(plans.Latest!.Plan.PowerKw * 1000)}\s");
            },
            () => registers);
        Assert.Matches(@"(?s)\[100\]:\s+1\s.*\[114\]:\s+-2147483648\s.*\[118\]:\s+640\s", registers);
    }
}
