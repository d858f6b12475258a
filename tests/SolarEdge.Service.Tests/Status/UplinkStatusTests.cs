using SolarEdge.Configuration;
using static SolarEdge.Service.Tests.Controllers.ControllerSite;
using static SolarEdge.Service.Tests.TestGateway;

namespace SolarEdge.Service.Tests.Status;

public sealed class UplinkStatusTests : StatusTestBase
{
    [Fact]
    public async Task The_uplink_is_reported_without_its_login()
    {
        int port = FreePort.Next();
        Running.SiteFile = Running.SiteFile with
        {
            Uplink = new UplinkSettings("127.0.0.1", port) { Username = "operator7", Password = "hunter2" },
        };
        await Running.StartAsync();

        var status = await StatusWhenAsync(status => Kinds(status).Contains("uplink_down"));
        Assert.Equal($"mqtt://127.0.0.1:{port}", status["uplink"]!["address"].Text());
        Assert.DoesNotMatch("operator7|hunter2", status.ToJsonString() + await Scrape.TextAsync(Running));
        Assert.Equal(0, (await Scrape.OfAsync(Running))["solaredge_uplink_connected"]);
    }

    [Fact]
    public async Task A_topic_that_the_uplink_refuses_is_a_problem_until_it_is_taken()
    {
        using var uplink = new Mosquitto("allow_anonymous true", $"acl_file {Folder.Write("acl", $"topic {StatusTopic}\n")}");
        await uplink.StartAsync();
        Running.SiteFile = Running.SiteFile with { Uplink = new UplinkSettings("127.0.0.1", uplink.Port) };
        await Running.StartAsync();

        var status = await StatusWhenAsync(status => Kinds(status).Contains("uplink_refuses"));
        Assert.Contains($"The uplink refuses the topic {ForecastTopic} (NotAuthorized).", Messages(status));

        uplink.Stop();
        Folder.Write("acl", "topic solaredge/#\n");
        await uplink.StartAsync();
        await StatusWhenAsync(status => Kinds(status) is ["no_weather"], pace: TimeSpan.FromSeconds(1));
    }
}
