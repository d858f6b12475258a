using System.Net;
using SolarEdge.Formats;

namespace SolarEdge.Configuration;

/// <summary>The keys of [broker], [http] and [modbus] that say who may connect.</summary>
internal static class AccessKeys
{
    private static readonly Dictionary<string, BrokerRights> RightNames = new()
    {
        ["read"] = BrokerRights.Read,
        ["products"] = BrokerRights.Products,
        ["sensors"] = BrokerRights.Sensors,
        ["other"] = BrokerRights.Other,
    };

    public static string NameOf(BrokerRights right) => RightNames.First(entry => entry.Value == right).Key;

    public static HttpSettings ReadHttp(Section table, IPEndPoint listen, string folder, bool openCredentials)
    {
        var http = new HttpSettings(listen)
        {
            Token = SecretFile.From(table, "token_file", folder, SecretKind.Token, openCredentials),
            Open = table.Flag("open", false),
            Hosts = table.Texts("hosts", "host names") ?? [],
            Tls = ReadTls(table, "http", folder, openCredentials),
        };
        if (http.Open && table.Has("token_file"))
            table.Report("open", "serves everyone without a token, but token_file asks for one. Keep one of the two.");
        foreach (string host in http.Hosts.Where(host => !host.All(IsHostLetter)))
            table.Report("hosts", $"holds {UserText.Quote(host)}. Give a bare name in ASCII, such as \"solar.example.com\".");
        return http;

        static bool IsHostLetter(char letter) => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_' or '.';
    }

    public static BrokerSettings ReadBroker(Section table, IPEndPoint listen, string folder, bool openCredentials)
    {
        bool isOpen = table.Flag("open", false);
        var anonymous = ReadRights(table, "open_allow");
        if (!isOpen && table.Has("open_allow"))
            table.Report("open_allow", "needs open = true. Add that, or remove this key.");
        List<BrokerUser> users = [];
        foreach (var (id, user) in table.Tables("user"))
        {
            var password = SecretFile.From(user, "password_file", folder, SecretKind.Password, openCredentials, required: true);
            var rights = ReadRights(user, "allow");
            users.Add(new BrokerUser(id, password!, rights) { Sources = ReadSources(user, rights) });
        }
        return new BrokerSettings(listen)
        {
            Users = users,
            Open = isOpen ? anonymous : null,
            Tls = ReadTls(table, "broker", folder, openCredentials),
        };
    }

    /// <returns>Null if the key is absent.</returns>
    public static IPNetwork[]? ReadNetworks(Section table, string key)
    {
        const string Expected = "addresses or networks, such as \"192.168.1.20\" or \"192.168.1.0/24\"";
        if (table.Texts(key, Expected) is not { } texts)
            return null;
        List<IPNetwork> networks = [];
        foreach (string text in texts)
        {
            string host = text.Split('/')[0];
            bool isV6 = host.Contains(':');
            // The parser would take "192.168.1" for 192.168.0.1, and widen "192.168.1.20/2" without a word.
            if (IPAddress.TryParse(host, out var address) && (isV6 || address.ToString() == host)
                && IPNetwork.TryParse(host == text ? $"{text}/{(isV6 ? 128 : 32)}" : text, out var network)
                && network.BaseAddress.Equals(address))
                networks.Add(network);
            else
                table.Report(key, $"holds {UserText.Quote(text)}. Give {Expected}.");
        }
        return [.. networks];
    }

    private static BrokerRights ReadRights(Section table, string key)
    {
        var rights = BrokerRights.None;
        string[] names = table.Texts(key, $"any of {string.Join(", ", RightNames.Keys)}") ?? ["read"];
        if (names.Length == 0)
            table.Refuse(key, $"Give some of: {string.Join(", ", RightNames.Keys)}.");
        foreach (string name in names)
        {
            if (RightNames.TryGetValue(name, out var right))
                rights |= right;
            else
                table.Report(key, $"holds {UserText.Quote(name)}. {UserText.Suggest(name, RightNames.Keys)}");
        }
        return rights;
    }

    private static string[]? ReadSources(Section user, BrokerRights rights)
    {
        if (user.Texts("sources", "sources' names") is not { } sources)
            return null;
        if (!rights.HasFlag(BrokerRights.Products))
            user.Report("sources", "needs \"products\" in allow. Add that, or remove this key.");
        else if (sources.Length == 0)
            user.Refuse("sources", "Name a source, or remove this key to allow all.");
        foreach (string source in sources.Where(source => !Identifier.IsValid(source)))
            user.Report("sources", $"holds {UserText.Quote(source)}. A source's name is {Identifier.Rule}.");
        return sources;
    }

    private static TlsFiles? ReadTls(Section table, string name, string folder, bool open)
    {
        string? certificate = SecretFile.Locate(table, "certificate_file", folder, open);
        string? key = SecretFile.Locate(table, "key_file", folder, open, isSecret: true);
        table.Needs("certificate_file", "key_file");
        table.Needs("key_file", "certificate_file");
        return certificate is null || key is null ? null : new TlsFiles(name, certificate, key);
    }
}
