using System.Net;
using System.Net.Sockets;
using SolarEdge.Devices;
using SolarEdge.Devices.Gpio;
using SolarEdge.Service.Hosting;

namespace SolarEdge.Checks;

/// <summary>Whether the service could write its store and open its ports on this machine.</summary>
internal static class MachineCheck
{
    public static Finding Storage(string directory)
    {
        string nearest = directory;
        while (!Path.Exists(nearest) && Path.GetDirectoryName(nearest) is { } parent)
            nearest = parent;
        try
        {
            File.Create(Path.Combine(nearest, $".solaredge-check-{Guid.NewGuid():N}"), 1, FileOptions.DeleteOnClose).Dispose();
            return new(Verdict.Ok, "storage", $"{directory} can be {(nearest == directory ? "written to" : "created")}");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return new(
                Verdict.Failed, "storage",
                $"{nearest} is not a folder that this user may write to; run this as the service's user, "
                + "or change [storage] directory");
        }
    }

    /// <summary>It never drives the pin: a check must not switch a load.</summary>
    public static Finding Output(OutputSettings output, Board board)
    {
        using var pins = new GpioPins(board);
        try
        {
            pins.Probe(output.Line);
            return new(Verdict.Ok, $"output {output.Id}", $"{output.Line} exists; it was not switched");
        }
        catch (DeviceException error)
        {
            return new(Verdict.Failed, $"output {output.Id}", error.Message);
        }
    }

    /// <returns>Unsure only if the port is in use.</returns>
    public static Finding Listener(string table, IPEndPoint address)
    {
        try
        {
            using var listener = new TcpListener(address);
            listener.Start();
            return new(Verdict.Ok, table, $"{address} is free");
        }
        catch (SocketException error) when (error.SocketErrorCode == SocketError.AddressAlreadyInUse)
        {
            return new(Verdict.Unsure, table, $"{address} is in use; unless that is `solaredge run`, change [{table}] listen");
        }
        catch (SocketException error)
        {
            return new(Verdict.Failed, table, StartupException.CannotListen(table, address, error).Message);
        }
    }
}
