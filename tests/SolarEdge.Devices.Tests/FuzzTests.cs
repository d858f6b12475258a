using System.Runtime.InteropServices;
using SolarEdge.Devices.Modbus;
using SolarEdge.Devices.SunSpec;
using static SolarEdge.Testing.SunSpecImage;

namespace SolarEdge.Devices.Tests;

public sealed class FuzzTests
{
    private static readonly RegisterRange Range = new(RegisterTable.Holding, 10, 3);
    private static readonly byte[][] Replies = [Pdu.Reply(Range.Table, [1, 2, 3])];

    [Fact]
    public void Replies_over_TCP() => Fuzzer.Run(
        [.. Replies.Select(reply => new TcpFrame(1, 1, reply).ToBytes())],
        input => Assert.Equal(Range.Count, Pdu.ParseReply(Frame(input).Body, Range).Length),
        error => error is InvalidDataException or EndOfStreamException or ModbusException);

    [Fact]
    public void Replies_over_a_serial_line() => Fuzzer.Run(
        Replies,
        input =>
        {
            // As noise on the line, and as nonsense under a sound checksum.
            foreach (byte[] received in new[] { [.. input, .. RtuFrame.Wrap(1, Replies[0])], RtuFrame.Wrap(1, input) })
            {
                if (RtuFrame.FindReply(received, 1, Range) is { } reply)
                    Assert.Equal(Range.Count, Pdu.ParseReply(reply, Range).Length);
            }
        },
        error => error is InvalidDataException or ModbusException);

    [Fact]
    public void Requests_to_the_server() => Fuzzer.Run(
        [new TcpFrame(1, 1, Pdu.Request(Range)).ToBytes()],
        input =>
        {
            byte[] request = Frame(input).Body;
            byte[] reply = Pdu.ParseRequest(request, out var range) is { } refusal
                ? Pdu.Refusal(request[0], refusal)
                : Pdu.Reply(range.Table, new ushort[range.Count]);
            Assert.InRange(reply.Length, 2, Pdu.MaxLength);
        },
        error => error is InvalidDataException or EndOfStreamException);

    [Fact]
    public void SunSpec_registers()
    {
        ushort[] image = Chain(
            Model(1, 66, (2, 0x4142)), Inverter(5000), Modules(("PV", 5000), ("StCha", 10)), Battery(), Model(113, 60),
            Model(203, 105), Model(302, 5));
        Fuzzer.Run<DeviceException>([MemoryMarshal.AsBytes(image.AsSpan()).ToArray()], input =>
        {
            ushort[] registers = MemoryMarshal.Cast<byte, ushort>(input).ToArray();
            var device = new SunSpecDevice((range, _) =>
            {
                Assert.InRange(range.Count, 1, 125);
                return range.Start >= 40000 && range.Start - 40000 + range.Count <= registers.Length
                    ? Task.FromResult(registers.AsSpan(range.Start - 40000, range.Count).ToArray())
                    : throw ModbusException.Refusal(ExceptionCode.IllegalDataAddress);
            });
            device.NameAsync(default).GetAwaiter().GetResult();
            foreach (var quantity in new[] { SunSpecQuantity.InverterPower, SunSpecQuantity.MeterPower })
            {
                if (device.ReadAsync(quantity, instance: null, default).GetAwaiter().GetResult() is var (value, fault, _))
                    Assert.True(fault is not null || double.IsFinite(value));
            }
        });
    }

    private static TcpFrame Frame(byte[] input) => TcpFrame.ReadAsync(new MemoryStream(input), default).GetAwaiter().GetResult();
}
