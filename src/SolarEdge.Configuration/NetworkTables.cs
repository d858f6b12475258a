using System.Globalization;
using System.Net;

namespace SolarEdge.Configuration;

/// <summary>The tables [uplink], [broker] and [http].</summary>
internal static class NetworkTables
{
    private const string UplinkUrl = "a URL such as \"mqtts://broker.example.com:8883\", or mqtt:// without TLS";

    /// <param name="sendsForecasts">False in a feed file.</param>
    public static UplinkSettings? ReadUplink(Section root, string folder, bool openCredentials, bool sendsForecasts = true)
    {
        if (root.Table("uplink") is not { } table)
            return null;
        var address = ReadUrl(table);
        var usual = address ?? new UplinkSettings("", 0);
        var password = SecretFile.From(table, "password_file", folder, SecretKind.Password, openCredentials);
        var uplink = usual with
        {
            Username = table.Text("username", "a user name"),
            Password = openCredentials ? password?.Reveal() : null,
            CaFile = SecretFile.Locate(table, "ca_file", folder, openCredentials),
            CertificateFile = SecretFile.Locate(table, "certificate_file", folder, openCredentials),
            KeyFile = SecretFile.Locate(table, "key_file", folder, openCredentials, isSecret: true),
            ClientId = table.Text("client_id", "an MQTT client id"),
            Version = table.OptionalChoice("mqtt_version", ["5", "3.1.1"]) switch
            {
                "5" => MqttVersion.V5,
                "3.1.1" => MqttVersion.V311,
                _ => null,
            },
            History = table.Duration("history", TimeSpan.Zero, TimeSpan.FromDays(30), usual.History),
        };
        table.Needs("password_file", "username");
        table.Needs("certificate_file", "key_file");
        table.Needs("key_file", "certificate_file");
        foreach (string key in (string[])["ca_file", "certificate_file"])
        {
            if (address is { Tls: false } && table.Has(key))
                table.Report(key, "needs TLS. Begin the url with mqtts://, or remove this key.");
        }
        if (sendsForecasts)
        {
            return uplink with
            {
                ForecastEvery = table.Duration("forecast_every", TimeSpan.Zero, TimeSpan.FromDays(1), usual.ForecastEvery),
                Gzip = table.Flag("gzip", usual.Gzip),
            };
        }
        table.Forbid("forecast_every", "is for a gateway's forecasts. Move it to the site file.");
        table.Forbid("gzip", "is for a gateway's forecasts. To compress products, move it to [publish].");
        return uplink;
    }

    public static (BrokerSettings, HttpSettings) ReadListeners(Section root, string folder, bool openCredentials)
    {
        var (brokerTable, httpTable) = (root.Table("broker"), root.Table("http"));
        var broker = ReadListen(brokerTable, BrokerSettings.Default.Listen);
        var http = ReadListen(httpTable, HttpSettings.Default.Listen);
        if (Clash(broker, http))
        {
            var table = httpTable?.Has("listen") == true ? httpTable : brokerTable!;
            table.Report("listen", $"makes the broker and HTTP share port {http.Port}. Give each its own.");
        }
        return (
            brokerTable is null ? BrokerSettings.Default : AccessKeys.ReadBroker(brokerTable, broker, folder, openCredentials),
            httpTable is null ? HttpSettings.Default : AccessKeys.ReadHttp(httpTable, http, folder, openCredentials));
    }

    public static bool Clash(IPEndPoint one, IPEndPoint other) => one.Port == other.Port && one.Port != 0
        && (one.Address.Equals(other.Address) || IsEveryAddress(one) || IsEveryAddress(other));

    private static bool IsEveryAddress(IPEndPoint listen) =>
        listen.Address.Equals(IPAddress.Any) || listen.Address.Equals(IPAddress.IPv6Any);

    public static IPEndPoint ReadListen(Section? table, IPEndPoint fallback)
    {
        string expected = $"an IP address and a port up to 65535: \"{fallback}\" for this machine alone, "
            + $"or \"0.0.0.0:{fallback.Port}\" for every network";
        if (table?.Text("listen", expected) is not { } text)
            return fallback;
        // IPEndPoint.TryParse would take "8080" for an address, and "0:8080" for every network.
        int colon = text.LastIndexOf(':');
        string host = text[..Math.Max(colon, 0)] is not "localhost" and var written ? written : "127.0.0.1";
        if (ushort.TryParse(text.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out ushort port)
            && IPAddress.TryParse(host, out var address)
            && (host is ['[', .., ']'] || (!host.Contains(':') && address.ToString() == host)))
            return new IPEndPoint(address, port);
        table.Refuse("listen", $"Give {expected}.");
        return fallback;
    }

    /// <summary>Never shows the URL, which may hold a password.</summary>
    private static UplinkSettings? ReadUrl(Section table)
    {
        if (table.Text("url", UplinkUrl, required: true) is not { } text)
            return null;
        if (text.Contains('@'))
            table.Report("url", "holds credentials. Give them as username and password_file.");
        else if (!Uri.TryCreate(text, UriKind.Absolute, out var url) || url.Scheme is not ("mqtt" or "mqtts")
            || url.Host.Length == 0 || url.Port == 0 || url.PathAndQuery != "/" || url.Fragment.Length > 0)
            table.Report("url", $"is not a broker's host with a port from 1 to 65535. Give {UplinkUrl}.");
        else
        {
            return new UplinkSettings(
                url.IdnHost, url.Port > 0 ? url.Port : url.Scheme == "mqtts" ? 8883 : 1883, url.Scheme == "mqtts");
        }
        return null;
    }
}
