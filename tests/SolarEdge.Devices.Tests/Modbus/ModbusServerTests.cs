using System.Net;
using System.Net.Sockets;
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

    private async Task<TcpClient> ConnectAsync()
    {
        var client = new TcpClient();
        await client.ConnectAsync(_server.LocalEndPoint, Cancel);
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
