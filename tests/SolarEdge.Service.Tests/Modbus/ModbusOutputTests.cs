using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using SolarEdge.Formats;
using SolarEdge.Service.Hosting;
using SolarEdge.Service.Tests.Sensors;
using static SolarEdge.Service.Tests.TestGateway;

namespace SolarEdge.Service.Tests.Modbus;

/// <summary>The running service, read by mbpoll and pymodbus.</summary>
public sealed class ModbusOutputTests : IAsyncDisposable
{
    private readonly TestGateway _gateway = new();

    private int Port => Gateway.ModbusAddress(_gateway.Host).Port;

    public ValueTask DisposeAsync() => _gateway.DisposeAsync();

    [Fact]
    public async Task The_commands_in_the_docs_read_the_status_and_the_forecast()
    {
        await StartAsync();
        _gateway.Clock.Advance(TimeSpan.FromSeconds(42));
        string[] commands = [.. RegisterMapTests.Docs.Where(line => line.StartsWith("mbpoll ", StringComparison.Ordinal))];

        int[] status = Values(await MbpollAsync(commands[0])), powerW = Values(await MbpollAsync(commands[1]));

        int noon = (int)Noon.ToUnixTimeSeconds();
        Assert.Equal([1399811141, 2, 42, 1, 42, 1, noon + 190, noon, 900, noon + 232, 0, 0, 0, 1, 1], status);
        Assert.Equal(_gateway.Latest.PowerKw!.Quantiles[9][..8].Select(kw => (int)Math.Round(kw * 1000.0)), powerW);
        Assert.All(powerW, watts => Assert.InRange(watts, 500, 5000));
    }

    [Fact]
    public async Task Pymodbus_reads_with_both_functions_and_is_refused_every_write()
    {
        await StartAsync("word_order = 'low-first'");
        using var python = ChildProcess.Start("/usr/bin/python3", "-c", $"""
            from pymodbus.client import ModbusTcpClient
            c = ModbusTcpClient("127.0.0.1", port={Port}, timeout=60)
            c.connect()
            print("read", c.read_holding_registers(0, 4, slave=1).registers, c.read_input_registers(1, 2, slave=247).registers)
            print("last", c.read_input_registers(9998, 2, slave=1).registers,
                len(c.read_input_registers(0, 125, slave=1).registers))
            print("refused", [reply.exception_code for reply in (
                c.write_register(6, 1, slave=1), c.write_registers(6, [0, 1], slave=1), c.write_coil(0, True, slave=1),
                c.read_input_registers(9999, 2, slave=1))])
            """);

        await python.WaitForOutputAsync("refused [1, 1, 1, 2]");
        Assert.Contains($"read [{0x6C45}, {0x536F}, 2, 0] [{0x536F}, 2]", python.Output);
        Assert.Contains("last [0, 32768] 125", python.Output);
    }

    [Fact]
    public async Task A_port_in_use_is_reported_with_its_table()
    {
        using var holder = new TcpListener(IPAddress.Loopback, 0);
        holder.Start();
        var error = await Assert.ThrowsAsync<StartupException>(() => StartAsync(port: ((IPEndPoint)holder.LocalEndpoint).Port));
        Assert.Contains("change [modbus] listen", error.Message);
    }

    [Fact]
    public void It_is_off_without_its_table_and_on_loopback_by_default()
    {
        Assert.Null(TestSite.Parse("").Modbus);
        Assert.Equal("127.0.0.1:1502", TestSite.Parse("[modbus]").Modbus!.Listen.ToString());
    }

    [Theory]
    [InlineData("listen = '502'", "modbus.listen is \"502\"")]
    [InlineData("listen = '127.0.0.1:1884'", "shares port 1884")]
    [InlineData("confidence = 90", "from 0.5 to 0.99")]
    public void A_bad_setting_is_named(string key, string expected) => Assert.Contains(expected, Assert.Throws<InputException>(
        () => SolarEdge.Configuration.SiteFileReader.Parse(TestSite.Text($"[modbus]\n{key}", 1884), "site.toml")).Message);

    private static int[] Values(string output) => [.. Regex.Matches(output, @"\[\d+\]:\s+(-?\d+)")
        .Select(match => int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture))];

    private Task StartAsync(string keys = "", int port = 0)
    {
        var site = TestSite.Parse($"[modbus]\nlisten = '127.0.0.1:{port}'\n{keys}");
        _gateway.SiteFile = site with { Storage = _gateway.SiteFile.Storage };
        return _gateway.StartAsync();
    }

    private async Task<string> MbpollAsync(string command)
    {
        using var mbpoll = ChildProcess.Start("mbpoll", ["-o", "10", .. command.Replace("1502", $"{Port}").Split(' ')[1..]]);
        await mbpoll.WaitForExitAsync();
        return mbpoll.Output;
    }
}
