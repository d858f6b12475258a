using System.Net;
using System.Net.Sockets;
using SolarEdge.Devices.Modbus;

namespace SolarEdge.Devices.Tests.Modbus;

/// <summary>The client against a scripted device, for faults that a correct peer never shows.</summary>
public sealed class FaultyTcpDeviceTests : IDisposable
{
    private static readonly RegisterRange Range = new(RegisterTable.Input, 0, 1);

    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly ModbusClient _client;
    private NetworkStream? _connection;

    public FaultyTcpDeviceTests()
    {
        _listener.Start();
        var endpoint = new ModbusTcpEndpoint("127.0.0.1", ((IPEndPoint)_listener.LocalEndpoint).Port);
        _client = new ModbusClient(endpoint, new ModbusTiming { Timeout = TimeSpan.FromSeconds(30), Recovery = TimeSpan.Zero });
    }

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public void Dispose()
    {
        _client.Dispose();
        _connection?.Dispose();
        _listener.Dispose();
    }

    [Fact]
    public async Task Late_replies_are_skipped_and_a_split_one_is_joined()
    {
        Task<ushort[]> read = _client.ReadAsync(1, Range, Cancel);
        TcpFrame request = await AcceptAsync();

        await SendAsync(Answer(request with { Transaction = 999 }, 111));
        await SendAsync(Answer(request with { Unit = 2 }, 222));
        foreach (byte value in Answer(request, 333))
            await SendAsync([value]);

        Assert.Equal([333], await read);
    }

    [Theory]
    [InlineData("485454502F312E3120343030")]
    [InlineData("00010000FFFF01")]
    [InlineData("00010000000501040400FF")]
    [InlineData("00010000000501030200FF")]
    [InlineData("000100000005010402")]
    public async Task A_corrupt_or_cut_reply_is_retried_on_a_new_connection(string reply)
    {
        Task<ushort[]> read = _client.ReadAsync(1, Range, Cancel);
        await AcceptAsync();
        await SendAsync(Convert.FromHexString(reply));

        await SendAsync(Answer(await AcceptAsync(), 42));

        Assert.Equal([42], await read);
    }

    [Theory]
    [InlineData(ExceptionCode.DeviceBusy, 3)]
    [InlineData(ExceptionCode.IllegalFunction, 1)]
    public async Task Only_a_passing_refusal_is_retried_and_not_for_ever(ExceptionCode code, int attempts)
    {
        Task<ushort[]> read = _client.ReadAsync(1, Range, Cancel);
        for (int i = 0; i < attempts; i++)
        {
            TcpFrame request = i == 0 ? await AcceptAsync() : await TcpFrame.ReadAsync(_connection!, Cancel);
            await SendAsync((request with { Body = Pdu.Refusal(request.Body[0], code) }).ToBytes());
        }

        Assert.Equal(code, (await Assert.ThrowsAsync<ModbusException>(() => read)).Code);
    }

    [Fact]
    public async Task A_gateways_late_reply_under_the_next_requests_number_is_not_taken_for_that_register()
    {
        Task<ushort[]> read = _client.ReadAsync(1, Range, Cancel);
        TcpFrame request = await AcceptAsync();
        await SendAsync((request with { Body = Pdu.Refusal(request.Body[0], ExceptionCode.GatewayTargetSilent) }).ToBytes());
        await SendAsync(Answer(await TcpFrame.ReadAsync(_connection!, Cancel), 800));
        Assert.Equal([800], await read);

        read = _client.ReadAsync(1, Range with { Start = 7 }, Cancel);
        await SendAsync(Answer(await TcpFrame.ReadAsync(_connection!, Cancel), 800));
        await SendAsync((await AcceptAsync() with { Body = Pdu.Reply(Range.Table, [25, 0]) }).ToBytes());
        await SendAsync(Answer(await TcpFrame.ReadAsync(_connection!, Cancel), 25));

        Assert.Equal([25], await read);
    }

    [Fact]
    public async Task Cancelling_is_not_reported_as_a_fault_of_the_device()
    {
        using var stop = new CancellationTokenSource();
        Task<ushort[]> read = _client.ReadAsync(1, Range, stop.Token);
        await AcceptAsync();

        await stop.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => read);
    }

    private async Task<TcpFrame> AcceptAsync()
    {
        _connection?.Dispose();
        Socket socket = await _listener.AcceptSocketAsync(Cancel).AsTask().WaitAsync(TimeSpan.FromSeconds(60), Cancel);
        socket.NoDelay = true;
        return await TcpFrame.ReadAsync(_connection = new NetworkStream(socket, ownsSocket: true), Cancel);
    }

    private ValueTask SendAsync(byte[] bytes) => _connection!.WriteAsync(bytes, Cancel);

    private static byte[] Answer(TcpFrame request, ushort value) =>
        (request with { Body = Pdu.Reply(Range.Table, [value]) }).ToBytes();
}
