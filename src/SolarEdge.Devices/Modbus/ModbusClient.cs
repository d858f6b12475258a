using System.Net.Sockets;

namespace SolarEdge.Devices.Modbus;

/// <summary>
/// How long to wait for a device. These are times on the wire, so they run on the system's clock even in a simulation.
/// </summary>
public sealed record ModbusTiming
{
    /// <summary>For one attempt, connecting included.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(1);

    public int Attempts { get; init; } = 3;

    /// <summary>The bus is left alone this long before a retry, so that a late reply can pass.</summary>
    public TimeSpan Recovery { get; init; } = TimeSpan.FromMilliseconds(100);
}

/// <summary>
/// Reads registers from the devices on one bus, one request at a time. It connects when needed, and never writes.
/// </summary>
public sealed class ModbusClient : IDisposable
{
    private readonly Func<CancellationToken, Task<ITransport>> _open;
    private readonly ModbusTiming _timing;
    private readonly SemaphoreSlim _bus = new(1);
    private ITransport? _transport;

    public ModbusClient(ModbusTcpEndpoint endpoint, ModbusTiming timing)
        : this(deadline => TcpTransport.OpenAsync(endpoint, deadline), timing)
    {
    }

    public ModbusClient(string serialDevice, SerialSettings settings, ModbusTiming timing)
        : this(serialDevice, settings, direction: null, timing)
    {
    }

    internal ModbusClient(string serialDevice, SerialSettings settings, DirectionPin? direction, ModbusTiming timing)
        : this(_ => Task.FromResult(RtuTransport.Open(serialDevice, settings, direction)), timing)
    {
    }

    private ModbusClient(Func<CancellationToken, Task<ITransport>> open, ModbusTiming timing) =>
        (_open, _timing) = (open, timing);

    /// <exception cref="ModbusException">The device refused, or every attempt failed.</exception>
    /// <exception cref="DeviceException">The direction pin cannot be driven.</exception>
    public async Task<ushort[]> ReadAsync(byte unit, RegisterRange range, CancellationToken cancel)
    {
        ArgumentOutOfRangeException.ThrowIfZero(range.Count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(range.Count, RegisterRange.MaxCount);
        for (int attempt = 1; ; attempt++)
        {
            // The bus is given up between attempts, so that a dead device holds up its neighbours for one timeout at most.
            await _bus.WaitAsync(cancel);
            try
            {
                return await AttemptAsync(unit, range, cancel);
            }
            catch (ModbusException error) when (attempt < _timing.Attempts && MayPass(error.Code))
            {
                await Task.Delay(_timing.Recovery, cancel);
            }
            finally
            {
                _bus.Release();
            }
        }
    }

    public void Dispose()
    {
        Disconnect();
        _bus.Dispose();
    }

    private async Task<ushort[]> AttemptAsync(byte unit, RegisterRange range, CancellationToken cancel)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        deadline.CancelAfter(_timing.Timeout);
        try
        {
            _transport ??= await _open(deadline.Token);
            return Pdu.ParseReply(await _transport.ExchangeAsync(unit, range, deadline.Token), range);
        }
        catch (Exception error) when (Describe(error) is { } problem)
        {
            // The stream may have stopped in mid-frame, or its adapter may have been replugged: only a new one is safe.
            Disconnect();
            cancel.ThrowIfCancellationRequested();
            throw new ModbusException(problem, cause: error);
        }
    }

    private string? Describe(Exception error) => error switch
    {
        OperationCanceledException or TimeoutException when _transport is null =>
            $"no connection within {_timing.Timeout.TotalMilliseconds} ms; check the address and the network",
        OperationCanceledException or TimeoutException =>
            $"no reply within {_timing.Timeout.TotalMilliseconds} ms; check the unit id, the wiring and the power",
        SocketException => $"cannot connect ({error.Message}); check the address, the port and the power",
        EndOfStreamException => "the device closed the connection; it may allow only one client",
        // A serial port that is unplugged while open fails with either of the last two.
        IOException or InvalidDataException or InvalidOperationException or UnauthorizedAccessException => error.Message,
        _ => null,
    };

    private static bool MayPass(ExceptionCode? code) =>
        code is null or ExceptionCode.Acknowledge or ExceptionCode.DeviceBusy or ExceptionCode.GatewayTargetSilent;

    private void Disconnect()
    {
        try
        {
            _transport?.Dispose();
        }
        catch (IOException)
        {
            // An unplugged serial port cannot be flushed, and is closed all the same.
        }
        _transport = null;
    }
}
