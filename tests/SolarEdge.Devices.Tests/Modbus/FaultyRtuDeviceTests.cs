using System.IO.Ports;
using SolarEdge.Devices.Modbus;
using SolarEdge.Devices.Modbus.Lines;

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
        Task<byte[]> exchange = ExchangeAsync(line);

        await SendAsync([.. await ReceiveAsync(), 0x00, .. Answer(unit: 2, 111), 0xFF]);
        foreach (byte value in Answer(unit: 1, 222))
            await SendAsync([value]);

        Assert.Equal([222], Pdu.ParseReply(await exchange, Range));
    }

    [Fact]
    public async Task An_unplugged_port_is_named_at_once_and_read_again_when_it_is_back()
    {
        var once = new ModbusTiming { Timeout = TimeSpan.FromSeconds(60), Attempts = 1 };
        using var client = new ModbusClient(_cable.GatewayEnd, Settings, once);
        Task<ushort[]> read = client.ReadAsync(1, Range, Cancel);
        await ReceiveAsync();
        _device.Close();
        _cable.Dispose();
        Assert.Contains("the adapter is plugged in", (await Assert.ThrowsAsync<ModbusException>(() => read)).Message);

        await InitializeAsync();
        read = client.ReadAsync(1, Range, Cancel);
        await ReceiveAsync();
        await SendAsync(Answer(unit: 1, 222));

        Assert.Equal([222], await read);
    }

    [Fact]
    public async Task A_reply_with_a_wrong_checksum_is_asked_for_again()
    {
        var stubborn = new ModbusTiming { Timeout = TimeSpan.FromSeconds(1), Attempts = 30 };
        using var client = new ModbusClient(_cable.GatewayEnd, Settings, stubborn);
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
        Task<byte[]> exchange = ExchangeAsync(line);

        await ReceiveAsync();
        await SendAsync(new byte[1000]);

        Assert.Contains("check baud and parity", (await Assert.ThrowsAsync<InvalidDataException>(() => exchange)).Message);
    }

    private static Task<byte[]> ExchangeAsync(ITransport line) => Task.Factory.StartNew(
        () => line.Exchange(1, Range, new Deadline(TimeSpan.FromSeconds(60), Cancel)),
        Cancel, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private async Task<byte[]> ReceiveAsync()
    {
        byte[] request = new byte[8];
        await _device.BaseStream.ReadExactlyAsync(request, Cancel).AsTask().WaitAsync(TimeSpan.FromSeconds(60), Cancel);
        return request;
    }

    private ValueTask SendAsync(byte[] bytes) => _device.BaseStream.WriteAsync(bytes, Cancel);

    private static byte[] Answer(byte unit, ushort value) => RtuFrame.Wrap(unit, Pdu.Reply(Range.Table, [value]));
}
