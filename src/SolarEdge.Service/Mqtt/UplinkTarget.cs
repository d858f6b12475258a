using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using MQTTnet;
using MQTTnet.Formatter;
using MQTTnet.Protocol;
using SolarEdge.Service.Access;

namespace SolarEdge.Service.Mqtt;

/// <summary>Where the uplink is and how to connect to it.</summary>
/// <param name="Address">Without credentials, for the log.</param>
internal sealed record UplinkTarget(string Address, MqttClientOptions Options)
{
    /// <summary>The broker queues products for an absent gateway this long.</summary>
    private static readonly TimeSpan SessionLife = TimeSpan.FromDays(7);

    public static readonly TimeSpan KeepAlive = TimeSpan.FromSeconds(60);

    /// <summary>Unacknowledged products that the broker may have under way.</summary>
    private const ushort ProductsInFlight = 4;

    /// <exception cref="InputException">A certificate or key cannot be read.</exception>
    public static UplinkTarget From(UplinkSettings settings, string siteId, Topics topics)
    {
        var options = new MqttClientOptionsBuilder()
            .WithClientId(settings.ClientId ?? $"solaredge-{siteId}")
            .WithCleanStart(false)
            .WithSessionExpiryInterval((uint)SessionLife.TotalSeconds)
            .WithReceiveMaximum(ProductsInFlight)
            .WithMaximumPacketSize(PacketReader.LargePacketBytes)
            .WithWillTopic(topics.Status)
            .WithWillPayload(Topics.Offline)
            .WithWillRetain()
            .WithWillQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce);
        return Complete(options, settings);
    }

    /// <summary>For a client that only publishes, and so needs no session. Two of them must not share an id.</summary>
    public static UplinkTarget ForPublisher(UplinkSettings settings) => Complete(
        new MqttClientOptionsBuilder().WithClientId(settings.ClientId ?? $"solaredge-feed-{Guid.NewGuid():N}"), settings);

    private static UplinkTarget Complete(MqttClientOptionsBuilder options, UplinkSettings settings)
    {
        options.WithTcpServer(settings.Host, settings.Port)
            .WithProtocolVersion(MqttProtocolVersion.V500).WithKeepAlivePeriod(KeepAlive);
        if (settings.Username is not null || settings.Password is not null)
            options.WithCredentials(settings.Username, settings.Password);
        if (settings.Tls)
            options.WithTlsOptions(tls => Secure(tls, settings));
        return new UplinkTarget(settings.ToString(), options.Build());
    }

    private static void Secure(MqttClientTlsOptionsBuilder tls, UplinkSettings settings)
    {
        // A plant's firewall seldom lets revocation lists through, and a private authority seldom has one.
        tls.UseTls().WithTargetHost(settings.Host).WithRevocationMode(X509RevocationMode.NoCheck);
        if (settings.Pinned is { } files && ServerCertificate.Pin(files) is var isOwn)
            tls.WithCertificateValidationHandler(offer => isOwn(offer.Certificate));
        if (settings.CaFile is { } caFile)
            tls.WithTrustChain(Load(caFile, "PEM certificates", () => ReadCertificates(caFile)));
        if (settings.CertificateFile is { } certificateFile)
        {
            tls.WithClientCertificates(Load(
                $"{certificateFile} and {settings.KeyFile}", "a PEM certificate and its own unencrypted key",
                () => new[] { X509Certificate2.CreateFromPemFile(certificateFile, settings.KeyFile) }));
        }
    }

    private static X509Certificate2Collection ReadCertificates(string path)
    {
        X509Certificate2Collection certificates = [];
        certificates.ImportFromPemFile(path);
        return certificates.Count > 0 ? certificates : throw new CryptographicException("It holds no certificate.");
    }

    private static T Load<T>(string files, string expected, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error)
            when (error is CryptographicException or ArgumentException or IOException or UnauthorizedAccessException)
        {
            throw new InputException($"Cannot use {files} for [uplink]: {error.Message.TrimEnd('.')}.", $"Give {expected}.");
        }
    }
}
