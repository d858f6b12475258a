using SolarEdge.Formats;

namespace SolarEdge.Configuration;

/// <summary>What is published for controllers beside the forecast.</summary>
internal sealed record ControllerSettings
{
    /// <summary>The level of the one series that evcc and EMHASS get; null for the mean.</summary>
    public double? Quantile { get; init; }

    /// <summary>Whether the controllers' topics go to the uplink too.</summary>
    public bool OnUplink { get; init; }

    public HomeAssistantSettings? HomeAssistant { get; init; }
}

/// <param name="OnUplink">Whether Home Assistant's broker is the uplink, and not the embedded one.</param>
internal sealed record HomeAssistantSettings(bool OnUplink = false, string DiscoveryPrefix = "homeassistant");

/// <summary>The tables [controllers] and [home_assistant].</summary>
internal static class ControllerTables
{
    public static readonly Bounds Quantile = new(0.05, 0.95, "0.2 is exceeded four times in five");
    public static readonly Bounds Confidence = new(0.5, 0.99, "a probability: 90 % is 0.9");

    private const string NeedsUplink = "needs the table [uplink]. Add it with the broker's url, or remove this key.";

    public static ControllerSettings Read(Section root, bool hasPlant, bool hasUplink)
    {
        var table = root.Table("controllers");
        double quantile = table?.Number("quantile", Quantile, fallback: double.NaN) ?? double.NaN;
        bool onUplink = table?.Flag("on_uplink", fallback: false) ?? false;
        if (onUplink && !hasUplink)
            table!.Report("on_uplink", NeedsUplink);
        return new ControllerSettings
        {
            Quantile = double.IsNaN(quantile) ? null : quantile,
            OnUplink = onUplink,
            HomeAssistant = ReadHomeAssistant(root, hasPlant, hasUplink),
        };
    }

    private static HomeAssistantSettings? ReadHomeAssistant(Section root, bool hasPlant, bool hasUplink)
    {
        if (root.Table("home_assistant") is not { } table)
            return null;
        if (!hasPlant)
            root.Report("home_assistant", "shows a plant's power. Add [[inverter]] and [[array]], or remove this table.");
        var settings = new HomeAssistantSettings(table.OptionalChoice("broker", ["embedded", "uplink"]) == "uplink");
        if (settings.OnUplink && !hasUplink)
            table.Report("broker", NeedsUplink);
        if (table.Text("discovery_prefix", "the prefix that is set in Home Assistant") is not { } prefix)
            return settings;
        if (prefix.Length > Identifier.MaxLength || !prefix.Split('/').All(Identifier.IsValid))
            table.Refuse("discovery_prefix", $"Give a topic without wildcards, of at most {Identifier.MaxLength} characters.");
        return settings with { DiscoveryPrefix = prefix };
    }
}
