using System.Net;

namespace SolarEdge.Configuration;

/// <summary>The Modbus TCP server, for PLCs and inverter controllers.</summary>
internal sealed record ModbusSettings(IPEndPoint Listen)
{
    /// <summary>Port 502 needs a privilege, and 5020 is often a simulated sensor's.</summary>
    public static ModbusSettings Default => new(new IPEndPoint(IPAddress.Loopback, 1502));

    public bool LowWordFirst { get; init; }

    /// <summary>The chance with which the firm power is kept to.</summary>
    public double Confidence { get; init; } = 0.9;

    public TimeSpan IdleTimeout { get; init; } = TimeSpan.FromMinutes(20);

    /// <summary>The networks that are served, beside this machine; null for all.</summary>
    public IReadOnlyList<IPNetwork>? Clients { get; init; }
}

/// <summary>The table [modbus].</summary>
internal static class ModbusTable
{
    /// <param name="taken">Where the service's other listeners are.</param>
    public static ModbusSettings? Read(Section root, params IPEndPoint[] taken)
    {
        if (root.Table("modbus") is not { } table)
            return null;
        var usual = ModbusSettings.Default;
        var listen = NetworkTables.ReadListen(table, usual.Listen);
        if (taken.Any(other => NetworkTables.Clash(listen, other)))
            table.Report("listen", $"shares port {listen.Port} with the broker or HTTP. Give each its own.");
        return new ModbusSettings(listen)
        {
            Clients = AccessKeys.ReadNetworks(table, "clients"),
            LowWordFirst = ModbusKeys.IsLowWordFirst(table),
            Confidence = table.Number("confidence", ControllerTables.Confidence, usual.Confidence),
            IdleTimeout = table.Duration("idle_timeout", TimeSpan.FromSeconds(5), TimeSpan.FromDays(1), usual.IdleTimeout),
        };
    }
}
