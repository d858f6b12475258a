using System.Text.RegularExpressions;
using SolarEdge.Configuration;
using SolarEdge.Formats;
using SolarEdge.Tests.Commands;
using static SolarEdge.Service.Tests.Access.GuardedSite;

namespace SolarEdge.Service.Tests.Access;

public sealed class SecretTests : IAsyncDisposable
{
    private const string User = "[[broker.user]]\nid = 'a'\npassword_file = 'short'\n";

    private readonly GuardedSite _site = new();

    public ValueTask DisposeAsync() => _site.DisposeAsync();

    [Theory]
    [InlineData($"[http]\ntoken = '{Mark}'", "Did you mean \"token_file\"")]
    [InlineData($"[http]\ntoken_file = '{Mark}'", "names no file")]
    [InlineData($"[http]\ntoken_file = {Mark}", "Not valid TOML")]
    [InlineData($"[http]\ntoken_file = \"a\" {Mark}", "Not valid TOML")]
    [InlineData($"[http]\ntoken = '{Mark}'\ntoken = '{Mark}'", "given twice")]
    [InlineData($"[[broker.user]]\nid = 'a'\npassword = {Mark}", "Not valid TOML")]
    [InlineData("[[broker.user]]\nid = 'a'\npassword_file = 7654321", "is not text")]
    [InlineData("[[broker.user]]\nid = 'a'", "password_file is missing")]
    [InlineData("[[broker.user]]\nid = 'a'\npassword_file = 'lines'", "alone on one line")]
    [InlineData("[[broker.user]]\nid = 'a/b'\npassword_file = 'short'", "broker.user.id")]
    [InlineData("[http]\ntoken_file = 'short'", "under 16 characters")]
    [InlineData("[http]\ntoken_file = 'short'\nopen = true", "Keep one")]
    [InlineData($"[http]\ntoken_file = '$CREDENTIALS_DIRECTORY/{Mark}'", "LoadCredential=")]
    [InlineData("[http]\nkey_file = 'short'", "needs certificate_file")]
    [InlineData("[http]\nhosts = ['https://a.example']", "Give a bare name")]
    [InlineData("[broker]\nopen_allow = ['read']", "needs open = true")]
    [InlineData(User + "allow = ['product']", "Did you mean \"products\"")]
    [InlineData(User + "allow = []", "is an empty list")]
    [InlineData(User + "sources = ['gefs']", "needs \"products\" in allow")]
    [InlineData(User + "allow = ['products']\nsources = ['+']", "A source's name is")]
    [InlineData("[modbus]\nclients = ['192.168.1']", "Give addresses or networks")]
    [InlineData("[modbus]\nclients = ['192.168.1.20/2']", "Give addresses or networks")]
    public void A_mistake_is_explained_without_the_secret(string tables, string explanation)
    {
        _site.Secret("short", Mark);
        _site.Secret("lines", $"{Mark}\n{Mark}");

        string message = Assert.Throws<InputException>(() => _site.Read(tables)).Message;

        Assert.Contains(explanation, message);
        Assert.DoesNotMatch($"{Mark}|7654321", message);
    }

    [Fact]
    public void Settings_print_no_secret_and_offline_commands_need_none()
    {
        var file = _site.Read($"""
            [uplink]
            url = 'mqtt://127.0.0.1'
            username = 'gateway'
            password_file = '{_site.Secret("uplink", Mark)}'
            [open_meteo]
            api_key_file = 'uplink'
            [http]
            {_site.TokenKey}
            {_site.User("reader")}
            """);
        Assert.Equal((Mark, Mark, Token), (file.Uplink!.Password, file.OpenMeteo!.Access.ApiKey, file.Http.Token!.Reveal()));
        Assert.DoesNotContain(Mark, $"{file}{file.Broker.Users[0]}");
        Assert.Empty(file.Warnings);

        Array.ForEach(["uplink", "token", "reader"], name => File.Delete(_site.Folder.PathOf(name)));
        var offline = SiteFileReader.Read(_site.Folder.PathOf("site.toml"), openCredentials: false);
        Assert.StartsWith("http.token_file names no", Assert.Throws<InputException>(offline.Http.Token!.Reveal).Message);
    }

    [Fact]
    public async Task Check_logs_in_to_the_running_service_and_warns_of_a_secret_that_all_may_read()
    {
        static string Tables(int port) =>
            $"[http]\nlisten = '127.0.0.1:0'\ntoken_file = 'token'\n[broker]\nlisten = '127.0.0.1:{port}'\n";
        string users = _site.User("feed", "allow = ['products']") + _site.User("reader");
        await RunAsync("chmod", "o+r", _site.Folder.PathOf(_site.Secret("token", Token)));
        await _site.StartAsync(Tables(0) + users);

        var check = await Invocation.Of("check", "--site", _site.Write(Tables(_site.Port) + users));

        Assert.Contains("an MQTT broker answers", check.Output);
        Assert.All([check.Output, _site.Gateway.Log], text => Assert.Contains("token_file names a file that every user", text));
        Assert.DoesNotContain(Mark, check.Output + check.Error);
        Assert.Equal(0, check.Status);
    }

    [Fact]
    public async Task The_service_takes_a_systemd_credential_and_its_log_holds_no_secret()
    {
        Directory.CreateDirectory(_site.Folder.PathOf("credentials"));
        _site.Secret("credentials/token", Token);
        string path = _site.Write(
            "[broker]\nlisten = '127.0.0.1:0'\n[http]\nlisten = '127.0.0.1:0'\ntoken_file = '$CREDENTIALS_DIRECTORY/token'");
        using var service = ChildProcess.Start(
            "env", $"CREDENTIALS_DIRECTORY={_site.Folder.PathOf("credentials")}",
            "dotnet", typeof(Program).Assembly.Location, "run", "--site", path);
        await service.WaitForOutputAsync("HTTP on");
        string url = Regex.Match(service.Output, @"http://127\.0\.0\.1:\d+/").Value + "api/v1/forecast";
        string[] curl = ["-q", "-sSi", "--noproxy", "*"];

        Assert.StartsWith("HTTP/1.1 200", await RunAsync("curl", [.. curl, "--oauth2-bearer", Token, url]));
        Assert.StartsWith("HTTP/1.1 401", await RunAsync("curl", [.. curl, $"{url}?token={Token}&access_token={Token}"]));
        Assert.StartsWith("HTTP/1.1 401", await RunAsync("curl", [.. curl, "-u", $"{Token}:{Mark}", url]));

        await service.WaitForOutputAsync("Its token is wrong");
        Assert.DoesNotContain(Mark, service.Output);
    }
}
