using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Hosting;
using SolarEdge.Devices;
using SolarEdge.Devices.Modbus;
using SolarEdge.Service.Access;
using SolarEdge.Service.Hosting;

namespace SolarEdge.Service.Modbus;

/// <summary>Serves <see cref="RegisterMap"/> over Modbus TCP. It does no work between requests.</summary>
internal sealed partial class ModbusOutput(
    ModbusSettings settings, Snapshots snapshots, TimeProvider clock, AccessLog access, ILogger<ModbusOutput> log)
    : IHostedService, IAsyncDisposable
{
    private ModbusServer? _server;
    private bool _hasFailed;

    /// <summary>Where it listens, once started.</summary>
    public IPEndPoint Address => _server!.LocalEndPoint;

    public Task StartAsync(CancellationToken cancellationToken)
    {
        try
        {
            _server = new ModbusServer(settings.Listen, Read, settings.IdleTimeout, clock, Admits);
        }
        catch (SocketException error)
        {
            throw StartupException.CannotListen("modbus", settings.Listen, error);
        }
        LogListening(Address);
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => DisposeAsync().AsTask();

    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref _server, null) is { } server)
            await server.DisposeAsync();
    }

    internal bool Admits(IPAddress peer, IPAddress local)
    {
        if (settings.Clients is not { } clients || Peers.IsThisMachine(peer, local) || Peers.IsIn(peer, clients))
            return true;
        access.Refused("a Modbus connection", peer, "It is not among [modbus] clients.");
        return false;
    }

    private ushort[]? Read(RegisterRange range)
    {
        try
        {
            return RegisterMap.Read(snapshots.Take(), range, settings.LowWordFirst);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // A PLC asks many times a second, which must not flood the log.
            if (!Interlocked.Exchange(ref _hasFailed, true))
                log.InternalFault(error);
            throw new DeviceException(error.Message, error);
        }
    }

    [LoggerMessage(200, LogLevel.Information, "Serving Modbus TCP on {Address}.")]
    private partial void LogListening(IPEndPoint address);
}
