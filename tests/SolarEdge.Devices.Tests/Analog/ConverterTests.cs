using SolarEdge.Devices.Analog;
using SolarEdge.Devices.Tests.Fakes;

namespace SolarEdge.Devices.Tests.Analog;

public sealed class ConverterTests : IDisposable
{
    private static readonly CurrentLoop Loop = new(Min: 0, Max: 1600, ShuntOhm: 150);
    private static readonly Ads1115Input Ads = new(Bus: 1, Address: 0x48, Channel: 2, Differential: false);
    private static readonly Mcp3208Input Mcp = new(Bus: 0, ChipSelect: 0, Channel: 5, ReferenceVolts: 3.3);

    private readonly FakeBoard _board = new();
    private readonly Converters _converters;

    public ConverterTests() => _converters = new Converters(_board);

    public void Dispose() => _converters.Dispose();

    [Theory]
    [InlineData(8.0, 800)]
    [InlineData(-0.04, -4)]
    public void A_thermopile_and_a_loop_share_an_ads1115_each_at_its_own_range(double millivolts, double wm2)
    {
        (_board.Volts[0], _board.Volts[1], _board.Volts[2]) = (1.65 + millivolts / 1000, 1.65, 0.012 * 150);
        var pair = Ads with { Channel = 0, Differential = true };

        for (int i = 0; i < 2; i++)
        {
            Assert.Equal(wm2, _converters.Read(pair, new Thermopile(SensitivityUvPerWm2: 10)).Value, 0.4);
            Assert.Equal(800, _converters.Read(Ads, Loop).Value, 0.1);
        }
    }

    [Fact]
    public void Ten_volts_come_through_a_divider_on_either_converter()
    {
        _board.Volts[2] = _board.Volts[5] = 5 * 0.3;
        var signal = new TenVoltSignal(Min: -200, Max: 2000, Gain: 0.3);

        Assert.Equal(900, _converters.Read(Ads, signal).Value, 0.1);
        Assert.Equal(900, _converters.Read(Mcp, signal).Value, 0.6);
    }

    [Theory]
    [InlineData(0, "the loop is open (0.0 mA)")]
    [InlineData(3.5, "the loop is open")]
    [InlineData(3.9, null)]
    [InlineData(20.4, null)]
    [InlineData(21.5, "check for a short")]
    [InlineData(40, "end of its range")]
    public void A_broken_loop_is_a_fault_and_not_darkness(double milliamps, string? fault)
    {
        _board.Volts[2] = _board.Volts[5] = milliamps / 1000 * 150;

        foreach (SensorReading reading in (SensorReading[])[_converters.Read(Ads, Loop), _converters.Read(Mcp, Loop)])
        {
            Assert.Equal(fault is null, reading.Fault is null);
            Assert.Contains(fault ?? "", reading.Fault ?? "");
        }
    }

    [Fact]
    public void A_converter_that_is_gone_does_not_fail_the_stop()
    {
        var converters = new Converters(_board);
        converters.Read(Ads, Loop);
        _board.IsUnplugged = true;

        Assert.Null(Record.Exception(converters.Dispose));
    }

    [Fact]
    public void A_converter_that_is_absent_gets_advice_and_is_read_once_it_is_there()
    {
        _board.Volts[2] = 0.020 * 150;
        for (int i = 0; i < 2; i++)
        {
            _board.IsUnplugged = true;
            Assert.Contains("i2cdetect", Assert.Throws<DeviceException>(() => _converters.Read(Ads, Loop)).Message);
            _board.IsUnplugged = false;
            Assert.Equal(1600, _converters.Read(Ads, Loop).Value, 0.1);
        }
    }
}
