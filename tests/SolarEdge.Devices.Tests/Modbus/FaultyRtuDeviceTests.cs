using System.IO.Ports;
using SolarEdge.Devices.Modbus;

namespace SolarEdge.Devices.Tests.Modbus;

/// <summary>The client against a scripted device at the far end of a pseudo-terminal.</summary>
public sealed class FaultyRtuDeviceTests : IAsyncLifetime
{
    private static readonly RegisterRange Range = new(RegisterTable.Input, 0, 1);
    private static readonly SerialSettings Settings = new(19200, Parity.None, StopBits.One);

    private readonly ScratchFolder _folder = new();
    private readonly SerialPort _device = new();
    private SerialCable _cable = null!;

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public async ValueTask InitializeAsync()
    {
        _cable = await SerialCable.PlugInAsync(_folder);
        _device.PortName = _cable.DeviceEnd;
        _device.Open();
    }

    public ValueTask DisposeAsync()
    {
        _device.Dispose();
        _cable.Dispose();
        _folder.Dispose();
        return ValueTask.CompletedTask;
    }

    [Fact]
    public async Task An_echo_noise_and_another_units_late_reply_are_stepped_over()
    {
        using ITransport line = RtuTransport.Open(_cable.GatewayEnd, Settings);
        Task<byte[]> exchange = line.ExchangeAsync(1, Range, Cancel);

        await SendAsync([.. await ReceiveAsync(), 0x00, .. Answer(unit: 2, 111), 0xFF]);
        foreach (byte value in Answer(unit: 1, 222))
            await SendAsync([value]);

        Assert.Equal([222], Pdu.ParseReply(await exchange, Range));
    }

    [Fact]
    public async Task A_reply_that_came_before_the_request_is_not_taken_for_its_answer()
    {
        using var gateway = new SerialPort(_cable.GatewayEnd);
        gateway.Open();
        using var line = new RtuTransport(gateway.BaseStream, TimeSpan.Zero, gateway.DiscardInBuffer);
        await SendAsync(Answer(unit: 1, 111));
        Assert.True(SpinWait.SpinUntil(() => gateway.BytesToRead == 7, TimeSpan.FromSeconds(60)));

        Task<byte[]> exchange = line.ExchangeAsync(1, Range, Cancel);
        await ReceiveAsync();
        await SendAsync(Answer(unit: 1, 222));

        Assert.Equal([222], Pdu.ParseReply(await exchange, Range));
    }

    [Fact]
    public async Task A_reply_with_a_wrong_checksum_is_asked_for_again()
    {
        using var client = new ModbusClient(_cable.GatewayEnd, Settings, new ModbusTiming { Attempts = 30 });
        Task<ushort[]> read = client.ReadAsync(1, Range, Cancel);
        byte[] corrupt = Answer(unit: 1, 111);
        corrupt[4] ^= 1;

        await ReceiveAsync();
        await SendAsync(corrupt);
        while (await Task.WhenAny(read, ReceiveAsync()) != read)
            await SendAsync(Answer(unit: 1, 222));

        Assert.Equal([222], await read);
    }

    [Fact]
    public async Task Endless_garbage_points_to_the_serial_settings()
    {
        using ITransport line = RtuTransport.Open(_cable.GatewayEnd, Settings);
        Task<byte[]> exchange = line.ExchangeAsync(1, Range, Cancel);

        await ReceiveAsync();
        await SendAsync(new byte[1000]);

        Assert.Contains("check baud and parity", (await Assert.ThrowsAsync<InvalidDataException>(() => exchange)).Message);
    }

    private async Task<byte[]> ReceiveAsync()
    {
        byte[] request = new byte[8];
        await _device.BaseStream.ReadExactlyAsync(request, Cancel).AsTask().WaitAsync(TimeSpan.FromSeconds(60), Cancel);
        return request;
    }

    private ValueTask SendAsync(byte[] bytes) => _device.BaseStream.WriteAsync(bytes, Cancel);

    private static byte[] Answer(byte unit, ushort value) => RtuFrame.Wrap(unit, Pdu.Reply(Range.Table, [value]));
}
