using SolarEdge.Devices.Modbus;

namespace SolarEdge.Devices.Tests.Modbus;

/// <summary>The client against pymodbus, over TCP and over a pseudo-terminal.</summary>
public sealed class PymodbusTests : IDisposable
{
    private static readonly SensorProfile Smp = SensorProfiles.KippZonenSmp;

    private readonly ScratchFolder _folder = new();
    private readonly ModbusBuses _buses = new(new ModbusTiming { Timeout = TimeSpan.FromSeconds(20) });
    private SerialCable? _cable;

    public void Dispose()
    {
        _buses.Dispose();
        _cable?.Dispose();
        _folder.Dispose();
    }

    [Theory]
    [InlineData("tcp")]
    [InlineData("rtu")]
    public async Task Two_units_are_read_at_once_over_one_bus(string transport)
    {
        using PymodbusSensor sensor = await StartAsync(transport, 812.5);
        await sensor.SetIrradianceAsync(-1.5, unit: 2);
        Assert.Same(ClientFor(sensor.Url), ClientFor(sensor.Url));

        double[] values = await Task.WhenAll(Enumerable.Range(0, 20).Select(i => ReadAsync(ClientFor(sensor.Url), 1 + i % 2)));

        Assert.Equal(Enumerable.Range(0, 20).Select(i => i % 2 == 0 ? 812.5 : -1.5), values);
    }

    [Theory]
    [InlineData("tcp")]
    [InlineData("rtu")]
    public async Task An_exception_reply_is_explained_and_the_bus_stays_usable(string transport)
    {
        using PymodbusSensor sensor = await StartAsync(transport, 400);
        ModbusClient client = ClientFor(sensor.Url);

        var error = await Assert.ThrowsAsync<ModbusException>(
            () => client.ReadAsync(1, Smp.Request with { Start = 500 }, TestContext.Current.CancellationToken));

        Assert.Equal(ExceptionCode.IllegalDataAddress, error.Code);
        Assert.Contains("check the profile", error.Message);
        Assert.Equal(400, await ReadAsync(client));
    }

    [Theory]
    [InlineData("tcp")]
    [InlineData("rtu")]
    public async Task A_unit_that_is_not_there_times_out(string transport)
    {
        using PymodbusSensor sensor = await StartAsync(transport, 400);
        using (var hasty = new ModbusBuses(new ModbusTiming { Timeout = TimeSpan.FromMilliseconds(200), Attempts = 2 }))
        {
            var error = await Assert.ThrowsAsync<ModbusException>(
                () => ReadAsync(hasty.ClientFor(Parse(sensor.Url), Smp.Serial), 9));
            Assert.Contains("within 200 ms", error.Message);
        }
        Assert.Equal(400, await ReadAsync(ClientFor(sensor.Url)));
    }

    [Fact]
    public async Task Reconnects_to_a_restarted_device()
    {
        int port = FreePort.Next();
        ModbusClient client = ClientFor($"modbus-tcp://127.0.0.1:{port}");
        using (await PymodbusSensor.StartTcpAsync(100, port))
            Assert.Equal(100, await ReadAsync(client));

        Assert.Contains("cannot connect", (await Assert.ThrowsAsync<ModbusException>(() => ReadAsync(client))).Message);

        using (await PymodbusSensor.StartTcpAsync(200, port))
            Assert.Equal(200, await ReadAsync(client));
    }

    [Fact]
    public async Task Reopens_a_serial_adapter_that_was_unplugged()
    {
        ModbusClient client;
        using (PymodbusSensor sensor = await StartAsync("rtu", 100))
            Assert.Equal(100, await ReadAsync(client = ClientFor(sensor.Url)));
        _cable!.Dispose();
        _cable = null;

        Assert.Contains("plugged in", (await Assert.ThrowsAsync<ModbusException>(() => ReadAsync(client))).Message);

        using (await StartAsync("rtu", 200))
            Assert.Equal(200, await ReadAsync(client));
    }

    [Fact]
    public async Task A_file_that_is_no_serial_port_is_refused()
    {
        ModbusClient client = ClientFor($"modbus-rtu://{_folder.Write("notes.txt", "")}");
        Assert.Contains("cannot open", (await Assert.ThrowsAsync<ModbusException>(() => ReadAsync(client))).Message);
    }

    [Fact]
    public void One_serial_port_cannot_run_at_two_speeds()
    {
        string url = $"modbus-rtu://{_folder.PathOf("tty")}";
        Assert.Same(ClientFor(url), ClientFor(url + "?baud=19200"));
        Assert.Contains("19200 8E1, not 9600 8E1", Assert.Throws<ModbusException>(() => ClientFor(url + "?baud=9600")).Message);
    }

    private async Task<PymodbusSensor> StartAsync(string transport, double irradiance) => transport == "tcp"
        ? await PymodbusSensor.StartTcpAsync(irradiance)
        : await PymodbusSensor.StartRtuAsync(irradiance, _cable = await SerialCable.PlugInAsync(_folder));

    private ModbusClient ClientFor(string url) => _buses.ClientFor(Parse(url), Smp.Serial);

    private static ModbusEndpoint Parse(string url) =>
        ModbusEndpoint.TryParse(url, out ModbusEndpoint? endpoint, out string? problem)
            ? endpoint : throw new FormatException(problem);

    private static async Task<double> ReadAsync(ModbusClient client, int unit = 1) =>
        Smp.Decode(await client.ReadAsync((byte)unit, Smp.Request, TestContext.Current.CancellationToken)).Value;
}
