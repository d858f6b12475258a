using SolarEdge.Formats;
using static SolarEdge.Service.Tests.Sensors.TestSite;

namespace SolarEdge.Configuration.Tests;

public class SensorTableTests
{
    private const string Tcp = "url = 'modbus-tcp://127.0.0.1';", Ads = "device = '/dev/i2c-1'; channel = 0;";
    private const string Mcp = "device = '/dev/spidev0.0'; channel = 0; reference_v = 3.3;";
    private const string Pile = "signal = 'thermopile'; sensitivity_uv_per_wm2 = 10;";

    [Theory]
    [InlineData("ghi", "ads1116", Ads + Pile, "Did you mean \"ads1115\"?")]
    [InlineData("ghi", "ads1115", Ads + "signal = '4-20mA'; shunt_ohm = 100", "Did you mean \"4-20ma\"?")]
    [InlineData("ghi", "ads1115", "device = '/dev/i2c-1'; channel = 1;" + Pile, "A differential input is 0")]
    [InlineData("ghi", "ads1115", "device = 'i2c1'; channel = 0;" + Pile, "such as \"/dev/i2c-1\"")]
    [InlineData("ghi", "ads1115", Ads + "signal = '0-10v'; range_max = 1600; gain = 1", "gives up to 10 V")]
    [InlineData("ghi", "mcp3208", Mcp + Pile, "steps of 81 W/m²")]
    [InlineData("ghi", "mcp3208", Mcp + "signal = '4-20ma'; range_max = 1600; shunt_ohm = 250", "shunt_ohm gives up to 5 V")]
    [InlineData("ghi", "custom", Tcp + "type = 'int16'", "register is missing")]
    [InlineData("ghi", "custom", Tcp + "type = 'int32'; register = 65535", "takes two registers")]
    [InlineData("ghi", "custom", Tcp + "type = 'int16'; register = 0; scale = 0", "scale is 0")]
    [InlineData("ghi", "eko-ms-80s", Tcp + "role = 'meter'", "only to the quantity power_kw")]
    [InlineData("ghi", "gpio", "device = '/dev/gpiochip0'; pin = 4", "gives one of: curtailed, outage")]
    [InlineData("power_kw", "eko-ms-80s", Tcp, "gives one of: ghi, dni, dhi, poa")]
    [InlineData("power_kw", "sunspec", "url = 'modbus-rtu:///dev/ttyS0?gpio_chip=1'", "needs direction_pin")]
    [InlineData("ghi", "sma-hybrid", Tcp, "gives one of: power_kw, battery_soc")]
    [InlineData("power_kw", "sunspec", Tcp + "strings = [1, 1]", "Give each module's number once")]
    [InlineData("power_kw", "sunspec", Tcp + "strings = [1]; side = 'ac'", "are on the DC side")]
    [InlineData("ghi", "sunspec", Tcp + "side = 'dc'", "only to an inverter's power_kw")]
    [InlineData("ghi", "mqtt", "topic = 'logger/#'", "without the wildcards")]
    [InlineData("ghi", "mqtt", "topic = 'solaredge/field/products/ghi'", "uses that topic itself")]
    [InlineData("ghi", "mqtt", "topic = 'ghi'; broker = 'uplink'", "There is no [uplink]")]
    public void One_mistake_is_one_problem_with_its_remedy(string quantity, string profile, string keys, string remedy)
    {
        string message = Refusal(Sensor("a", quantity, profile, keys));
        Assert.Contains(remedy, message);
        Assert.Contains("has 1 problem", message);
    }

    [Fact]
    public void One_device_gives_several_quantities_but_no_inverter_counts_twice()
    {
        string inverter = Sensor("a", "power_kw", "sunspec", Tcp);
        string others = Sensor("b", "battery_soc", "sunspec", Tcp) + Sensor("c", "power_kw", "sunspec", Tcp + "role = 'meter'");

        Assert.Equal([true, false, false], Parse(inverter + others).Sensors.Select(sensor => sensor.IsInverter));
        Assert.Contains("those of the sensor \"a\"", Refusal(inverter + Sensor("b", "power_kw", "sunspec", Tcp)));
    }

    [Fact]
    public void A_makers_profile_gives_power_and_charge_from_one_unit_but_shares_it_with_no_other()
    {
        string inverter = Sensor("a", "power_kw", "deye-hybrid-1p", Tcp) + "[battery]\ncapacity_kwh = 10\npower_kw = 5\n";

        Assert.Equal(2, Parse(inverter + Sensor("b", "battery_soc", "deye-hybrid-1p", Tcp)).Sensors.Count);
        Assert.All(
            ["deye-hybrid-1p", "sungrow-string"],
            profile => Assert.Contains("those of the sensor \"a\"", Refusal(inverter + Sensor("b", "power_kw", profile, Tcp))));
    }

    [Fact]
    public void No_pin_has_two_uses()
    {
        string bus = Sensor("a", "ghi", "eko-ms-80s", "url = 'modbus-rtu:///dev/ttyS0?direction_pin=4'");
        string second = "device = '/dev/i2c-1'; channel = 1; signal = '0-10v'; gain = 0.3; range_max = 1600";

        Assert.Contains("same pin", Refusal(bus + Sensor("b", "curtailed", "gpio", "device = '/dev/gpiochip0'; pin = 4")));
        Assert.Contains("same pin", Refusal(Sensor("a", "ghi", "ads1115", Ads + Pile) + Sensor("b", "poa", "ads1115", second)));
    }

    private static string Refusal(string tables) => Assert.Throws<InputException>(() => Parse(tables)).Message;
}
