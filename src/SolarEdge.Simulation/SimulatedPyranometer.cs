using System.Net;
using SolarEdge.Devices;
using SolarEdge.Devices.Modbus;

namespace SolarEdge.Simulation;

/// <summary>A Kipp &amp; Zonen SMP under a simulated sky, served over Modbus TCP on a free loopback port.</summary>
public sealed class SimulatedPyranometer : IAsyncDisposable
{
    private readonly ModbusServer _server;

    public SimulatedPyranometer(SimulatedSky sky, TimeProvider clock) =>
        _server = new ModbusServer(new IPEndPoint(IPAddress.Loopback, 0), () => Registers(sky.GhiWm2(clock.GetUtcNow())));

    public ModbusTcpEndpoint Endpoint => new(_server.LocalEndPoint.Address.ToString(), _server.LocalEndPoint.Port);

    public ValueTask DisposeAsync() => _server.DisposeAsync();

    private static ushort[] Registers(double ghiWm2)
    {
        const ushort Unused = 0, NormalMode = 1, NoFaults = 0, Decimals = 1, BodyDeciC = 250, SupplyDeciV = 240;
        // A thermopile cools against the sky, and so reads a little below zero at night.
        const double ThermalOffsetWm2 = -1.5;
        ushort counts = (ushort)(short)Math.Round(10 * (ghiWm2 + ThermalOffsetWm2));
        return [Unused, Unused, NormalMode, NoFaults, Decimals, counts, counts, Unused, BodyDeciC, SupplyDeciV];
    }
}
