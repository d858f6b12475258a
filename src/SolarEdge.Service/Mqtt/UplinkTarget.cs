using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using MQTTnet;
using MQTTnet.Formatter;
using MQTTnet.Protocol;
using SolarEdge.Service.Access;

namespace SolarEdge.Service.Mqtt;

/// <summary>What a client asks for when it connects, as far as a broker may turn that down.</summary>
internal sealed record Login(
    MqttVersion Version, bool RetainsWill = true, MqttQualityOfServiceLevel WillQuality = MqttQualityOfServiceLevel.AtLeastOnce);

/// <summary>Where the uplink is and how to connect to it.</summary>
/// <param name="Address">Without credentials, for the log.</param>
internal sealed record UplinkTarget(
    string Address, string ClientId, IMqttClientChannelOptions Channel, IMqttClientCredentialsProvider? Credentials)
{
    /// <summary>The broker queues products for an absent gateway this long.</summary>
    public static readonly TimeSpan SessionLife = TimeSpan.FromDays(7);

    public static readonly TimeSpan KeepAlive = TimeSpan.FromSeconds(60);

    /// <summary>
    /// How many messages may await the gateway's acknowledgement. The wide window holds a week of the default feed. It is not
    /// the usual one, since the broker's answers queue behind all that is in flight.
    /// </summary>
    private const ushort UsualWindow = 20, WideWindow = 256;

    /// <summary>Null to take the newest that the broker speaks.</summary>
    public MqttVersion? Version { get; init; }

    public bool KeepsSession { get; init; }

    /// <summary>Asks for room, so that products which a failing store leaves unacknowledged hold up no newer ones.</summary>
    public bool HasWideWindow { get; init; }

    /// <summary>Where the broker is to say "offline" when the connection is lost.</summary>
    public string? WillTopic { get; init; }

    /// <exception cref="InputException">A certificate or key cannot be read.</exception>
    public static UplinkTarget From(UplinkSettings settings, string siteId, Topics topics) =>
        Of(settings, $"solaredge-{siteId}") with { KeepsSession = true, WillTopic = topics.Status };

    /// <summary>For a client that only publishes, and so needs no session. Two of them must not share an id.</summary>
    public static UplinkTarget ForPublisher(UplinkSettings settings) => Of(settings, $"solaredge-feed-{Guid.NewGuid():N}");

    public MqttClientOptions OptionsFor(Login login)
    {
        var options = new MqttClientOptions
        {
            ProtocolVersion = login.Version == MqttVersion.V5 ? MqttProtocolVersion.V500 : MqttProtocolVersion.V311,
            ChannelOptions = Channel,
            Credentials = Credentials,
            ClientId = ClientId,
            CleanSession = !KeepsSession,
            // BrokerLink's pings take the place of the library's, and UplinkPackets tells the broker the period.
            KeepAlivePeriod = TimeSpan.Zero,
            WillTopic = WillTopic,
            WillPayload = Encoding.UTF8.GetBytes(Topics.Offline),
            WillRetain = login.RetainsWill,
            WillQualityOfServiceLevel = login.WillQuality,
        };
        if (login.Version == MqttVersion.V5)
        {
            options.SessionExpiryInterval = KeepsSession ? (uint)SessionLife.TotalSeconds : 0;
            options.ReceiveMaximum = HasWideWindow ? WideWindow : UsualWindow;
            options.MaximumPacketSize = PacketReader.LargePacketBytes;
        }
        return options;
    }

    private static UplinkTarget Of(UplinkSettings settings, string usualId)
    {
        var builder = new MqttClientOptionsBuilder().WithTcpServer(settings.Host, settings.Port);
        if (settings.Username is not null || settings.Password is not null)
            builder.WithCredentials(settings.Username, settings.Password);
        if (settings.Tls)
            builder.WithTlsOptions(tls => Secure(tls, settings));
        var options = builder.Build();
        // The library would close with a reset, on which a broker drops what it has not read yet, the DISCONNECT too.
        ((MqttClientTcpOptions)options.ChannelOptions).LingerState = new(enable: false, seconds: 0);
        return new(settings.ToString(), settings.ClientId ?? usualId, options.ChannelOptions, options.Credentials)
        {
            Version = settings.Version,
        };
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
