using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Time.Testing;
using SolarEdge.Devices.Modbus;

namespace SolarEdge.Devices.Tests.Modbus;

/// <summary>The server against mbpoll, which is built on libmodbus.</summary>
public sealed class ModbusServerTests : IAsyncDisposable
{
    private readonly ModbusServer _server = new(new IPEndPoint(IPAddress.Loopback, 0), () => [7, 1234, 0x4145, 0x851E]);

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public ValueTask DisposeAsync() => _server.DisposeAsync();

    [Theory]
    [InlineData("-t 3 -r 0 -c 2", @"\[0\]:\s+7\s+\[1\]:\s+1234\s")]
    [InlineData("-t 4 -r 1 -a 17", @"\[1\]:\s+1234\s")]
    [InlineData("-t 4:float -B -r 2", @"\[2\]:\s+12\.345\s")]
    [InlineData("-t 3 -r 3 -c 2", "Illegal data address")]
    [InlineData("-t 0 -r 0", "Illegal function")]
    public async Task Answers_or_refuses_a_read(string options, string expected) =>
        Assert.Matches(expected, await MbpollAsync(options));

    [Fact]
    public async Task Refuses_a_write() => Assert.Contains("Illegal function", await MbpollAsync("-t 4 -r 1", "99"));

    [Theory]
    [InlineData("0400000000")]
    [InlineData("040000007E")]
    [InlineData("04")]
    public async Task Refuses_a_read_of_an_impossible_size(string pdu)
    {
        using TcpClient client = await ConnectAsync();
        await client.GetStream().WriteAsync(new TcpFrame(5, 1, Convert.FromHexString(pdu)).ToBytes(), Cancel);
        Assert.Equal([0x84, 3], (await TcpFrame.ReadAsync(client.GetStream(), Cancel)).Body);
    }

    [Fact]
    public async Task Drops_a_client_that_does_not_speak_modbus_and_serves_the_next()
    {
        using TcpClient client = await ConnectAsync();
        await client.GetStream().WriteAsync("GET / H"u8.ToArray(), Cancel);

        await Assert.ThrowsAnyAsync<IOException>(() => TcpFrame.ReadAsync(client.GetStream(), Cancel));
        Assert.Contains("1234", await MbpollAsync("-t 3 -r 1"));
    }

    [Fact]
    public async Task Abandoned_connections_do_not_lock_out_a_new_client()
    {
        List<TcpClient> idle = [];
        for (int i = 0; i < ModbusServer.MaxConnections; i++)
            idle.Add(await ConnectAsync());

        Assert.Contains("1234", await MbpollAsync("-t 3 -r 1"));
        await Assert.ThrowsAnyAsync<IOException>(() => TcpFrame.ReadAsync(idle[0].GetStream(), Cancel));
        idle.ForEach(client => client.Dispose());
    }

    [Fact]
    public async Task A_client_that_keeps_polling_outlasts_those_that_came_later()
    {
        using TcpClient polling = await ConnectAsync();
        List<TcpClient> idle = [];
        for (int i = 0; i < 2 * ModbusServer.MaxConnections; i++)
        {
            idle.Add(await ConnectAsync());
            await ReadFirstAsync(idle[^1]);
            Assert.Equal([3, 2, 0, 7], await ReadFirstAsync(polling));
        }
        idle.ForEach(client => client.Dispose());
    }

    [Fact]
    public async Task Closes_a_connection_only_once_it_has_been_idle_for_the_timeout()
    {
        var clock = new FakeTimeProvider();
        await using var server = new ModbusServer(new(IPAddress.Loopback, 0), _ => [7], TimeSpan.FromSeconds(60), clock);
        using TcpClient client = await ConnectAsync(server);
        for (int poll = 0; poll < 3; poll++)
        {
            Assert.Equal([3, 2, 0, 7], await ReadFirstAsync(client));
            clock.Advance(TimeSpan.FromSeconds(59));
        }

        clock.Advance(TimeSpan.FromSeconds(1));

        await Assert.ThrowsAnyAsync<IOException>(() => TcpFrame.ReadAsync(client.GetStream(), Cancel));
    }

    [Fact]
    public async Task Reports_a_device_failure_when_the_registers_cannot_be_had()
    {
        await using var server = new ModbusServer(new(IPAddress.Loopback, 0), () => throw new DeviceException("simulated"));
        using TcpClient client = await ConnectAsync(server);
        Assert.Equal([0x83, 4], await ReadFirstAsync(client));
    }

    private static async Task<byte[]> ReadFirstAsync(TcpClient client)
    {
        await client.GetStream().WriteAsync(new TcpFrame(5, 1, [3, 0, 0, 0, 1]).ToBytes(), Cancel);
        return (await TcpFrame.ReadAsync(client.GetStream(), Cancel)).Body;
    }

    private async Task<TcpClient> ConnectAsync(ModbusServer? server = null)
    {
        var client = new TcpClient();
        await client.ConnectAsync((server ?? _server).LocalEndPoint, Cancel);
        return client;
    }

    private async Task<string> MbpollAsync(string options, params string[] valuesToWrite)
    {
        using var mbpoll = ChildProcess.Start(
            "mbpoll", ["-q", "-0", "-1", "-o", "10", "-p", $"{_server.LocalEndPoint.Port}",
                .. options.Split(' '), "127.0.0.1", .. valuesToWrite]);
        await mbpoll.WaitForExitAsync();
        return mbpoll.Output;
    }
}
