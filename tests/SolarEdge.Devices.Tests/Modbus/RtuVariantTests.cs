using SolarEdge.Devices.Gpio;
using SolarEdge.Devices.Modbus;
using SolarEdge.Devices.Tests.Fakes;

namespace SolarEdge.Devices.Tests.Modbus;

/// <summary>RTU over TCP, and RTU with a direction pin, against pymodbus.</summary>
public class RtuVariantTests
{
    private static readonly ModbusTiming Patient = new() { Timeout = TimeSpan.FromSeconds(60) };

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Rtu_frames_pass_over_tcp_with_their_refusals()
    {
        using var device = await PymodbusRegisters.StartAsync(0x1002, [0x0001, 0x7C4F], rtuFrames: true);
        using var buses = new ModbusBuses(Patient);
        SensorProfile profile = SensorProfiles.Find("hukseflux-sr05-pv")!;
        ModbusClient client = buses.ClientFor(Endpoint($"modbus-rtu-tcp://127.0.0.1:{device.Port}"), profile.Serial);

        var refusal = await Assert.ThrowsAsync<ModbusException>(
            () => client.ReadAsync(1, new(RegisterTable.Holding, 0, 1), Cancel));

        Assert.Equal(ExceptionCode.IllegalDataAddress, refusal.Code);
        Assert.Equal(973.59, profile.Decode(await client.ReadAsync(1, profile.Request, Cancel)).Value, 1e-9);
    }

    [Fact]
    public async Task The_direction_pin_is_raised_for_each_request_once_it_is_free()
    {
        using var folder = new ScratchFolder();
        using var cable = await SerialCable.PlugInAsync(folder);
        using var device = await PymodbusSensor.StartRtuAsync(640, cable);
        List<(int, bool)> levels = [];
        var board = new FakeBoard { Driven = (pin, high) => levels.Add((pin, high)), IsUnplugged = true };
        using var pins = new GpioPins(board);
        using var buses = new ModbusBuses(Patient, pins);
        SensorProfile smp = SensorProfiles.KippZonenSmp;
        ModbusClient client = buses.ClientFor(Endpoint(device.Url + "&direction_pin=17"), smp.Serial);

        var busy = await Assert.ThrowsAsync<DeviceException>(() => client.ReadAsync(1, smp.Request, Cancel));
        Assert.Contains("cannot use pin 17 of /dev/gpiochip0", busy.Message);
        board.IsUnplugged = false;

        Assert.Equal(640, smp.Decode(await client.ReadAsync(1, smp.Request, Cancel)).Value);
        Assert.Equal(640, smp.Decode(await client.ReadAsync(2, smp.Request, Cancel)).Value);
        Assert.Equal([(17, true), (17, false), (17, true), (17, false)], levels);
    }

    [Fact]
    public void The_frame_is_written_while_the_pin_is_high_and_a_failed_write_frees_the_bus()
    {
        using var line = new ScriptedLine();
        List<(bool, int)> edges = [];
        using var pins = new GpioPins(new FakeBoard { Driven = (_, high) => edges.Add((high, line.Requests.Count)) });
        var direction = new DirectionPin(pins, new(0, 4), TimeSpan.Zero);

        direction.Send(line, new byte[8]);
        line.Dispose();
        Assert.Throws<EndOfStreamException>(() => direction.Send(line, new byte[8]));

        Assert.Equal([(true, 0), (false, 1), (true, 1), (false, 1)], edges);
    }

    private static ModbusEndpoint Endpoint(string url)
    {
        Assert.True(ModbusEndpoint.TryParse(url, out var endpoint, out string? problem), problem);
        return endpoint;
    }
}
