using Microsoft.Extensions.DependencyInjection;
using SolarEdge.Formats;
using SolarEdge.Service;
using SolarEdge.Service.Battery;
using static SolarEdge.Testing.SunSpecImage;
using static SolarEdge.Tests.Sensors.TestSite;

namespace SolarEdge.Tests.Service.Battery;

public sealed class LivePlanTests
{
    [Fact]
    public async Task The_service_plans_from_sunspec_and_both_brokers_and_mbpoll_reads_the_set_point()
    {
        using var meter = await PymodbusRegisters.StartAsync(40000, Chain(Model(203, 105, (18, -1500), (22, 0))));
        using var uplink = new Mosquitto();
        await uplink.StartAsync();
        await MqttTools.PublishAsync(
            uplink.Port, "tariff", """{"rates":[{"start":"2020-06-01T00:00:00Z","end":"2020-06-02T00:00:00Z","value":0.42}]}""", "-r");
        await using var gateway = new TestGateway();
        var site = Parse(
            $"uplink.url = 'mqtt://127.0.0.1:{uplink.Port}'\nmodbus.listen = '127.0.0.1:0'\n"
            + "battery = { capacity_kwh = 10, power_kw = 5 }\n"
            + Sensor("soc", "battery_soc", "mqtt", "topic = 'soc'; hold = '1h'")
            + Sensor("house", "load_kw", "sunspec", Url(meter.Port) + "; scale = -1")
            + Sensor("spot", "import_price", "mqtt", "topic = 'tariff'; broker = 'uplink'; field = 'rates'"));
        gateway.SiteFile = site with { Storage = gateway.SiteFile.Storage };
        await gateway.StartAsync();
        var plans = gateway.Host.Services.GetRequiredService<PlanBoard>();

        await MqttTools.PublishAsync(gateway.BrokerPort, "soc", "64");
        await gateway.RunUntilAsync(() => plans.Latest is { } posted && posted.IsValid(gateway.Clock)
            && posted.Advice.Inputs.Count(input => input.Source == PlanSource.Live) == 3);

        var plan = plans.Latest!.Plan;
        Assert.Equal(64, plan.SocPercent);
        Assert.Equal(1.5, plan.Steps[0].Terms.LoadKw, 9);
        Assert.Equal(0.42, plan.Steps[0].Terms.ImportPrice, 9);
        Assert.Equal(["soc"], gateway.Latest.Inputs.Select(input => input.Source));
        using var mbpoll = ChildProcess.Start("mbpoll", [
            .. "-1 -0 -B -o 10 -t 3:int -r 100 -c 11 -p".Split(' '), $"{Gateway.ModbusAddress(gateway.Host).Port}", "127.0.0.1"]);
        await mbpoll.WaitForExitAsync();
        Assert.Matches(
            $@"(?s)\[100\]:\s+1\s.*\[104\]:\s+{(int)Math.Round(plan.PowerKw * 1000)}\s.*\[114\]:\s+-2147483648\s.*\[118\]:\s+640\s",
            mbpoll.Output);
    }
}
