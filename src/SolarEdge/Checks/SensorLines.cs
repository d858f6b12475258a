using System.IO.Ports;
using SolarEdge.Devices;

namespace SolarEdge.Checks;

/// <summary>Writes the tables [[sensor]] for what a search found. They hold none of a device's own words.</summary>
/// <param name="url">As the user wrote it.</param>
/// <param name="answered">The serial settings at which the bus answered.</param>
internal sealed class SensorLines(string url, ModbusEndpoint endpoint, SerialSettings answered)
{
    public void Write(byte unit, ProfileFit fit, TextWriter output)
    {
        foreach (string quantity in fit.Quantities)
        {
            string hint = quantity switch
            {
                Variables.Ghi when fit.Profile != SensorTables.SunSpec => "  # or poa, if it is tilted with the modules",
                Variables.BatterySoc or PlanQuantities.LoadKw => "  # it needs a [battery]",
                _ => "",
            };
            output.WriteLine($"""

                [[sensor]]
                id = "{(DeviceProfiles.IsFile(fit.Profile) ? "device" : fit.Profile)}-{unit}-{quantity}"
                quantity = "{quantity}"{hint}
                profile = {Quoted(fit.Profile)}
                url = {Quoted(UrlFor(fit.Serial))}
                unit = {unit}
                """);
            if (quantity == Variables.BatterySoc)
                output.WriteLine("poll_interval = \"30s\"");
        }
    }

    private static string Quoted(string text) => $"\"{UserText.Printable(text.Replace("\\", "\\\\").Replace("\"", "\\\""))}\"";

    /// <summary>Adds the settings at which the line answered, where the profile would choose others.</summary>
    private string UrlFor(SerialSettings usual)
    {
        if (endpoint is not ModbusRtuEndpoint port)
            return url;
        var assumed = port.SettingsOver(usual);
        string options = (assumed.Baud == answered.Baud ? "" : $"&baud={answered.Baud}")
            + (assumed.Parity == answered.Parity ? "" : $"&parity={answered.Parity.ToString().ToLowerInvariant()}")
            + (assumed.StopBits == answered.StopBits ? "" : $"&stop_bits={(answered.StopBits == StopBits.Two ? 2 : 1)}");
        return options is "" || url.Contains('?') ? url + options : $"{url}?{options[1..]}";
    }
}
