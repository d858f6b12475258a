using SolarEdge.Configuration;
using SolarEdge.Tests.Commands;

namespace SolarEdge.Service.Tests.Status;

public sealed class StatusCommandTests : StatusTestBase
{
    [Fact]
    public async Task The_command_says_when_no_service_or_another_sites_answers()
    {
        await Running.StartAsync();
        int port = Gateway.HttpAddress(Running.Host).Port;

        var other = await Invocation.Of("status", "--site", SiteFileFor("south", port));
        await Running.StopAsync();
        var none = await Invocation.Of("status", "--site", SiteFileFor("field", FreePort.Next()), "--json");

        Assert.Equal((1, "", 1, ""), (other.Status, other.Output, none.Status, none.Output));
        Assert.Contains("is that of the site \"field\"", other.Error);
        Assert.Matches(
            @"^error: No service answers at http://127.0.0.1:\d+ .* Start `solaredge run` with this site file.\n$", none.Error);
    }

    [Fact]
    public async Task The_command_brings_the_token_and_says_when_it_is_not_the_services()
    {
        const string Token = "0123456789abcdef0123456789abcdef", Key = "token_file = \"token\"";
        Folder.Write("token", Token);
        var http = SiteFileReader.Read(SiteFileFor("field", FreePort.Next(), Key)).Http;
        Running.SiteFile = Running.SiteFile with { Http = http with { Listen = Running.SiteFile.Http.Listen } };
        await Running.StartAsync();
        string site = SiteFileFor("field", Gateway.HttpAddress(Running.Host).Port, Key);

        var accepted = await Invocation.Of("status", "--site", site, "--json");
        Folder.Write("token", Token.ToUpperInvariant());
        var refused = await Invocation.Of("status", "--site", site);

        Assert.Equal((0, 1), (accepted.Status, refused.Status));
        Assert.DoesNotContain(Token, accepted.Output + refused.Error, StringComparison.OrdinalIgnoreCase);
        Assert.Contains("does not accept this site file's token", refused.Error);
    }
}
