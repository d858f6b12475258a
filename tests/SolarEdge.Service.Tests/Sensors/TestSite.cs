using SolarEdge.Configuration;

namespace SolarEdge.Service.Tests.Sensors;

/// <summary>Site files of a 5 kW plant at 48.7 N 2.2 E.</summary>
internal static class TestSite
{
    private const string Head = """
        site = { id = "field", latitude = 48.7, longitude = 2.2 }
        inverter = [{ id = "main", ac_kw = 5 }]
        array = [{ id = "roof", inverter = "main", dc_kw = 6, tilt_deg = 25, azimuth_deg = 180 }]
        http.listen = "127.0.0.1:0"

        """;

    /// <param name="keys">Separated by semicolons.</param>
    public static string Sensor(string id, string quantity, string profile, string keys) =>
        $"[[sensor]]\nid = '{id}'\nquantity = '{quantity}'\nprofile = '{profile}'\n{keys.Replace(';', '\n')}\n";

    public static string Url(int port) => $"url = 'modbus-tcp://127.0.0.1:{port}'";

    public static string Text(string tables, int brokerPort = 0) => $"{Head}broker.listen = '127.0.0.1:{brokerPort}'\n{tables}";

    public static SiteFile Parse(string tables) => SiteFileReader.Parse(Text(tables), "site.toml");
}
