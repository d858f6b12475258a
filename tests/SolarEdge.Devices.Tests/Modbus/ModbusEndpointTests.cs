using System.IO.Ports;
using CsCheck;

namespace SolarEdge.Devices.Tests;

public class ModbusEndpointTests
{
    [Theory]
    [InlineData("modbus-tcp://127.0.0.1:5020", "127.0.0.1", 5020)]
    [InlineData("MODBUS-TCP://Mast.example/", "mast.example", 502)]
    [InlineData("modbus-tcp://[::1]:503", "::1", 503)]
    public void Reads_a_tcp_url(string url, string host, int port)
    {
        Assert.True(ModbusEndpoint.TryParse(url, out ModbusEndpoint? endpoint, out _));
        Assert.Equal(new ModbusTcpEndpoint(host, port), endpoint);
    }

    [Theory]
    [InlineData("", "19200 8E1")]
    [InlineData("?baud=9600", "9600 8E1")]
    [InlineData("?parity=None&stop_bits=2", "19200 8N2")]
    [InlineData("?baud=4800&parity=odd&stop_bits=1", "4800 8O1")]
    public void A_serial_url_overrides_only_the_settings_that_it_names(string options, string settings)
    {
        const string Device = "/dev/serial/by-path/platform-xhci-usb-0:1.2:1.0-Port0";
        Assert.True(ModbusEndpoint.TryParse($"modbus-rtu://{Device}{options}", out ModbusEndpoint? endpoint, out _));

        var rtu = Assert.IsType<ModbusRtuEndpoint>(endpoint);
        Assert.Equal(Device, rtu.Device);
        Assert.Equal(settings, rtu.SettingsOver(new SerialSettings(19200, Parity.Even, StopBits.One)).ToString());
    }

    [Theory]
    [InlineData("", "such as modbus-tcp://")]
    [InlineData("/dev/ttyUSB0", "modbus-rtu:///dev/ttyUSB0")]
    [InlineData("modbus-tcp://", "a host and a port")]
    [InlineData("modbus-tcp://mast:0", "1 to 65535")]
    [InlineData("modbus-tcp://mast:70000", "1 to 65535")]
    [InlineData("modbus-tcp://mast:502/1", "unit id has its own key")]
    [InlineData("modbus-rtu://dev/ttyUSB0", "three slashes")]
    [InlineData("modbus-rtu:///dev/ttyUSB0?baud=19", "1200 to 921600")]
    [InlineData("modbus-rtu:///dev/ttyUSB0?parity=E", "none, even or odd")]
    [InlineData("modbus-rtu:///dev/ttyUSB0?stop_bits", "1 or 2")]
    [InlineData("modbus-rtu:///dev/ttyUSB0?baudrate=9600", "baud, parity and stop_bits")]
    [InlineData("modbus-rtu:///dev/ttyUSB0?baud=9600&baud=4800", "twice")]
    public void A_wrong_url_gets_the_remedy(string url, string remedy)
    {
        Assert.False(ModbusEndpoint.TryParse(url, out _, out string? problem));
        Assert.Contains(remedy, problem);
    }

    [Fact]
    public void Any_text_gives_an_endpoint_or_a_problem() =>
        Gen.Select(Gen.Bool, Gen.String[Gen.Char["a1:/?&=%[]@# é"], 0, 12]).Sample(
            (isTcp, rest) =>
                ModbusEndpoint.TryParse((isTcp ? "modbus-tcp://" : "modbus-rtu:///") + rest, out _, out string? problem)
                == (problem is null),
            iter: 2000);
}
