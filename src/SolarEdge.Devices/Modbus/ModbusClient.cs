using System.Net.Sockets;
using SolarEdge.Devices.Modbus.Lines;

namespace SolarEdge.Devices.Modbus;

/// <summary>
/// Reads registers from the devices on one bus, one request at a time. It connects when needed, and never writes.
/// </summary>
public sealed class ModbusClient : IDisposable
{
    private readonly Func<TimeSpan, CancellationToken, ITransport> _open;
    private readonly ModbusTiming _timing;
    private readonly SemaphoreSlim _bus = new(1);
    private readonly Dictionary<byte, UnansweredRequests> _unanswered = [];
    private readonly bool[] _isLost = new bool[byte.MaxValue + 1];
    private ITransport? _transport;
    private bool _wasSilent;

    public ModbusClient(ModbusTcpEndpoint endpoint, ModbusTiming timing)
        : this(timing, (timeout, cancel) => TcpTransport.Open(endpoint, timeout, cancel))
    {
    }

    public ModbusClient(string serialDevice, SerialSettings settings, ModbusTiming timing)
        : this(serialDevice, settings, direction: null, timing)
    {
    }

    internal ModbusClient(string serialDevice, SerialSettings settings, DirectionPin? direction, ModbusTiming timing)
        : this(timing, (_, _) => RtuTransport.Open(serialDevice, settings, direction))
    {
    }

    private ModbusClient(ModbusTiming timing, Func<TimeSpan, CancellationToken, ITransport> open) =>
        (_open, _timing) = (open, timing);

    internal static ModbusClient Over(ModbusTiming timing, Func<TimeSpan, CancellationToken, ITransport> open) =>
        new(timing, open);

    /// <exception cref="ModbusException">The device refused, or every attempt failed.</exception>
    /// <exception cref="DeviceException">The direction pin cannot be driven.</exception>
    public Task<ushort[]> ReadAsync(byte unit, RegisterRange range, CancellationToken cancel) => Task.Factory.StartNew(
        () => Read(unit, range, _timing, cancel), cancel, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public void Dispose()
    {
        Disconnect();
        _bus.Dispose();
    }

    /// <summary>As <see cref="ReadAsync"/>, on the caller's thread and with one device's own timing.</summary>
    internal ushort[] Read(byte unit, RegisterRange range, ModbusTiming timing, CancellationToken cancel)
    {
        ArgumentOutOfRangeException.ThrowIfZero(range.Count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(range.Count, RegisterRange.MaxCount);
        for (int attempt = 1; ; attempt++)
        {
            // The bus is given up between attempts, and only the asynchronous wait takes turns fairly.
            _bus.WaitAsync(cancel).GetAwaiter().GetResult();
            try
            {
                return Attempt(unit, range, timing, cancel);
            }
            catch (ModbusException error) when (MayPass(error.Code))
            {
                // A unit that is gone must not hold up its neighbours for all its attempts at every poll.
                _isLost[unit] |= attempt >= timing.Attempts;
                if (_isLost[unit])
                    throw;
                Pause(timing.Recovery, cancel);
            }
            finally
            {
                _bus.Release();
            }
        }
    }

    private ushort[] Attempt(byte unit, RegisterRange range, ModbusTiming timing, CancellationToken cancel)
    {
        if (!_unanswered.TryGetValue(unit, out var unanswered))
            _unanswered[unit] = unanswered = new(TimeProvider.System);
        try
        {
            if (_transport is null)
            {
                _transport = _open(timing.Timeout, cancel);
                Pause(timing.ConnectDelay, cancel);
            }
            // Each reply settles at least one older request, so this ends.
            while (unanswered.MarkerBefore(range) is { } marker)
            {
                try
                {
                    Exchange(_transport, unit, marker, unanswered, new(timing.Timeout, cancel));
                }
                catch (ModbusException error) when (!error.IsSilence)
                {
                    // Only that it answered matters.
                }
            }
            return Exchange(_transport, unit, range, unanswered, new(timing.Timeout, cancel));
        }
        catch (Exception error) when (Describe(error, timing) is { } problem)
        {
            bool isUnreachable = _transport is null;
            // Some devices are deaf for a moment on each new connection, so one silence does not end it. After anything else
            // the stream may be in mid-frame, or its adapter replugged, and only a new one is safe.
            _wasSilent = error is TimeoutException && _transport is not null && !_wasSilent;
            if (!_wasSilent)
                Disconnect();
            cancel.ThrowIfCancellationRequested();
            throw new ModbusException(problem, cause: error) { IsUnreachable = isUnreachable };
        }
    }

    private ushort[] Exchange(
        ITransport transport, byte unit, RegisterRange range, UnansweredRequests unanswered, Deadline deadline)
    {
        try
        {
            ushort[] registers = Pdu.ParseReply(transport.Exchange(unit, range, deadline), range);
            NoteReply(isRefusal: false);
            return registers;
        }
        catch (ModbusException error) when (!error.IsSilence)
        {
            NoteReply(isRefusal: true);
            throw;
        }
        catch
        {
            unanswered.NoteSilence(range);
            throw;
        }

        void NoteReply(bool isRefusal)
        {
            unanswered.NoteReply(range, isRefusal);
            (_isLost[unit], _wasSilent) = (false, false);
        }
    }

    private string? Describe(Exception error, ModbusTiming timing) => error switch
    {
        OperationCanceledException or TimeoutException when _transport is null =>
            $"no connection within {timing.Timeout.TotalMilliseconds} ms; check the address and the network",
        OperationCanceledException or TimeoutException =>
            $"no reply within {timing.Timeout.TotalMilliseconds} ms; check the unit id, the wiring and the power, "
            + "or give a slow device a longer timeout or a connect_delay",
        SocketException => $"cannot connect ({error.Message}); check the address, the port and the power",
        EndOfStreamException => "the device closed the connection; it may allow only one client, or need a connect_delay",
        IOException or InvalidDataException => error.Message,
        _ => null,
    };

    private static bool MayPass(ExceptionCode? code) =>
        code is null or ExceptionCode.Acknowledge or ExceptionCode.DeviceBusy or ExceptionCode.GatewayTargetSilent;

    private static void Pause(TimeSpan time, CancellationToken cancel)
    {
        cancel.WaitHandle.WaitOne(time);
        cancel.ThrowIfCancellationRequested();
    }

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
