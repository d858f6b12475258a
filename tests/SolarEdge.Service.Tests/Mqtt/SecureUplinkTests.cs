using SolarEdge.Configuration;
using SolarEdge.Formats;
using static SolarEdge.Service.Tests.TestGateway;

namespace SolarEdge.Service.Tests.Mqtt;

/// <summary>Against a mosquitto that demands TLS, a client certificate and a password.</summary>
public sealed class SecureUplinkTests : IAsyncLifetime
{
    private const string Password = "correct-horse";

    private readonly ScratchFolder _keys = new();
    private Mosquitto _mosquitto = null!;

    private UplinkSettings Right => new("127.0.0.1", _mosquitto.Port, Tls: true)
    {
        Username = "gateway",
        Password = Password,
        CaFile = _keys.PathOf("ca.pem"),
        CertificateFile = _keys.PathOf("gateway.pem"),
        KeyFile = _keys.PathOf("gateway.key"),
    };

    public async ValueTask InitializeAsync()
    {
        string[] signedByCa =
            ["-CA", _keys.PathOf("ca.pem"), "-CAkey", _keys.PathOf("ca.key"), "-addext", "basicConstraints=CA:FALSE"];
        await MakeCertificateAsync("ca");
        await MakeCertificateAsync("other-ca");
        await MakeCertificateAsync("gateway", signedByCa);
        await MakeCertificateAsync("broker", [.. signedByCa, "-addext", "subjectAltName=IP:127.0.0.1"]);
        await RunAsync("mosquitto_passwd", "-c", "-b", _keys.PathOf("passwords"), "gateway", Password);
        _mosquitto = new Mosquitto(
            $"cafile {_keys.PathOf("ca.pem")}", $"certfile {_keys.PathOf("broker.pem")}", $"keyfile {_keys.PathOf("broker.key")}",
            "require_certificate true", $"password_file {_keys.PathOf("passwords")}");
        await _mosquitto.StartAsync();
    }

    public ValueTask DisposeAsync()
    {
        _mosquitto?.Dispose();
        _keys.Dispose();
        return ValueTask.CompletedTask;
    }

    [Fact]
    public async Task Products_and_forecasts_pass_with_the_right_certificates_and_password()
    {
        await using var gateway = new TestGateway(Right);
        await gateway.StartAsync();
        string[] login =
        [
            "--cafile", Right.CaFile!, "--cert", Right.CertificateFile!, "--key", Right.KeyFile!, "-u", "gateway", "-P", Password,
        ];

        Assert.Equal("field", Parse(await MqttTools.RetainedAsync(_mosquitto.Port, ForecastTopic, null, login)).Site);
        await MqttTools.PublishAsync(_mosquitto.Port, ProductTopic, Message(Weather(100)), login);

        await gateway.WaitUntilAsync(() => gateway.StoredProducts().Length == 1);
    }

    [Theory]
    [InlineData("password", "check the credentials")]
    [InlineData("authority", "TLS failed")]
    [InlineData("system trust", "TLS failed")]
    [InlineData("host name", "TLS failed")]
    [InlineData("no certificate", "is down")]
    public async Task A_wrong_setting_never_connects_and_is_explained_without_the_password(string wrong, string explanation)
    {
        await using var gateway = new TestGateway(wrong switch
        {
            "password" => Right with { Password = Password + "!" },
            "authority" => Right with { CaFile = _keys.PathOf("other-ca.pem") },
            "system trust" => Right with { CaFile = null },
            "host name" => Right with { Host = "localhost" },
            _ => Right with { CertificateFile = null, KeyFile = null },
        });
        await gateway.StartAsync();

        await gateway.WaitUntilAsync(() => gateway.Logged("is down"));

        Assert.Contains(explanation, gateway.Log);
        Assert.DoesNotContain(Password, gateway.Log);
        Assert.DoesNotContain("New client connected", _mosquitto.Log);
    }

    [Fact]
    public async Task Unusable_key_files_are_named_at_the_start()
    {
        await using var noAuthority = new TestGateway(Right with { CaFile = Right.KeyFile });
        await using var wrongKey = new TestGateway(Right with { KeyFile = _keys.PathOf("broker.key") });

        Assert.Contains("holds no certificate", (await Assert.ThrowsAsync<InputException>(noAuthority.StartAsync)).Message);
        Assert.Contains("broker.key", (await Assert.ThrowsAsync<InputException>(wrongKey.StartAsync)).Message);
    }

    private Task MakeCertificateAsync(string name, params string[] options) => RunAsync(
        "openssl",
        [
            "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-noenc", "-days", "2", "-subj",
            $"/CN={name}",
            "-keyout", _keys.PathOf($"{name}.key"), "-out", _keys.PathOf($"{name}.pem"), .. options,
        ]);

    private static async Task RunAsync(string program, params string[] arguments)
    {
        using var process = ChildProcess.Start(program, arguments);
        Assert.True(await process.WaitForExitAsync() == 0, process.Output);
    }
}
