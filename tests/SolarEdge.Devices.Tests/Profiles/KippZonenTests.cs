using SolarEdge.Devices.Modbus;
using static SolarEdge.Testing.PymodbusSensor;

namespace SolarEdge.Devices.Tests;

public class KippZonenTests
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task The_general_error_of_a_power_up_costs_no_sample_and_no_request()
    {
        using var sensor = await StartTcpAsync(812.5);
        using var client = ClientOf(sensor);

        Assert.Equal(new(812.5, null), await ReadAsync(client));
        Assert.Equal([new(1, 4, 0, 10)], await sensor.Device.TakeRequestsAsync());
    }

    [Theory]
    [InlineData(0b001, "poor signal quality")]
    [InlineData(0b010, "overflow")]
    [InlineData(0b100, "underflow")]
    public async Task A_latched_bit_costs_one_sample_and_is_released_by_reading_alone(int bit, string fault)
    {
        using var sensor = await StartTcpAsync(812.5);
        using var client = ClientOf(sensor);
        await sensor.SetRegisterAsync(StatusAddress, GeneralError | bit);

        Assert.Equal(fault, (await ReadAsync(client)).Fault);
        Assert.Equal(new(812.5, null), await ReadAsync(client));
        Assert.Equal([new(1, 4, 0, 10), new(1, 2, 2, 3), new(1, 4, 0, 10)], await sensor.Device.TakeRequestsAsync());
    }

    [Theory]
    [InlineData(StatusAddress, GeneralError | 0x10, "ADC error")]
    [InlineData(StatusAddress, GeneralError | 0x40, "calibration error")]
    [InlineData(ModeAddress, 5, "it is in its error mode")]
    public async Task A_real_error_discards_every_sample(int register, int value, string fault)
    {
        using var sensor = await StartTcpAsync(812.5);
        using var client = ClientOf(sensor);
        await sensor.SetRegisterAsync(register, value);

        Assert.All([await ReadAsync(client), await ReadAsync(client)], reading => Assert.StartsWith(fault, reading.Fault));
    }

    [Fact]
    public async Task A_gateway_that_refuses_discrete_inputs_leaves_the_sensors_own_word()
    {
        var reading = await SensorProfiles.KippZonenSmp.ReadAsync(
            (range, _) => range.Table == RegisterTable.Input
                ? Task.FromResult<ushort[]>([603, 100, 1, 0b010, 0, 500, 0, 0, 250, 240])
                : throw ModbusException.Refusal(ExceptionCode.IllegalFunction),
            lost: null, Cancel);

        Assert.Equal("overflow", reading.Fault);
    }

    private static ModbusClient ClientOf(PymodbusSensor sensor) =>
        new(new("127.0.0.1", new Uri(sensor.Url).Port), new() { Timeout = TimeSpan.FromSeconds(60) });

    private static Task<SensorReading> ReadAsync(ModbusClient client) =>
        SensorProfiles.KippZonenSmp.ReadAsync((range, cancel) => client.ReadAsync(1, range, cancel), lost: null, Cancel);
}
