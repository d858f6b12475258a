using SolarEdge.Devices.Modbus;
using SolarEdge.Devices.Modbus.Lines;

namespace SolarEdge.Devices.Tests.Modbus;

/// <summary>An RTU line on which no time passes: a wait for bytes that are not there times out at once.</summary>
internal sealed class ScriptedLine : ILine
{
    private readonly Queue<byte[]> _arrived = [];
    private bool _isClosed;

    public List<(byte Unit, RegisterRange Range)> Requests { get; } = [];

    /// <summary>Is told of each request, and may let bytes arrive.</summary>
    public Action<byte, RegisterRange>? OnRequest { get; set; }

    public int Openings { get; private set; }

    public ModbusClient Client() => ModbusClient.Over(
        new ModbusTiming { Timeout = TimeSpan.Zero, Recovery = TimeSpan.Zero },
        (_, _) =>
        {
            (_isClosed, Openings) = (false, Openings + 1);
            return new RtuTransport(this, TimeSpan.Zero);
        });

    /// <summary>The frame of a device in which each register holds its own address.</summary>
    public static byte[] Answer(byte unit, RegisterRange range) =>
        RtuFrame.Wrap(unit, Pdu.Reply(range.Table, [.. Enumerable.Range(range.Start, range.Count).Select(i => (ushort)i)]));

    public void Arrive(byte[] bytes) => _arrived.Enqueue(bytes);

    public void Write(ReadOnlySpan<byte> bytes)
    {
        if (_isClosed)
            throw new EndOfStreamException();
        Pdu.ParseRequest(bytes[1..^2], out var range);
        Requests.Add((bytes[0], range));
        OnRequest?.Invoke(bytes[0], range);
    }

    public int Read(Span<byte> buffer, TimeSpan wait)
    {
        if (!_arrived.TryDequeue(out byte[]? bytes))
            return 0;
        bytes.CopyTo(buffer);
        return bytes.Length;
    }

    public void Dispose() => _isClosed = true;
}
