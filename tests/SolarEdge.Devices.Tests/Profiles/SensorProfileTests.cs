using SolarEdge.Devices.Modbus;

namespace SolarEdge.Devices.Tests;

public class SensorProfileTests
{
    [Theory]
    [InlineData(0, 812, 812)]
    [InlineData(1, 8125, 812.5)]
    [InlineData(2, 8125, 81.25)]
    [InlineData(-1, 81, 810)]
    [InlineData(1, -23, -2.3)]
    public void The_smp_scale_register_divides(short scale, short counts, double irradiance)
    {
        SensorReading reading = Smp(status: 0, scale, counts);
        Assert.Equal(irradiance, reading.Value, 1e-9);
        Assert.Null(reading.Fault);
    }

    [Theory]
    [InlineData(0x0001, "poor signal quality")]
    [InlineData(0x0082, "overflow, EEPROM error")]
    [InlineData(0x0100, null)]
    public void The_smp_status_bits_flag_a_reading(ushort status, string? fault) =>
        Assert.Equal(fault, Smp(status, 0, 500).Fault);

    [Fact]
    public void A_scale_that_no_smp_has_is_a_fault() => Assert.Contains("is this a kipp-zonen-smp?", Smp(0, 300, 500).Fault);

    // The two-word vectors are from the manuals of the Hukseflux SR05 and the EKO MS-80S.
    [Theory]
    [InlineData(RegisterType.Signed32, 100, 0x0001, 0x7C4F, 973.59)]
    [InlineData(RegisterType.Signed32, 100, 0xFFFF, 0xFF9C, -1)]
    [InlineData(RegisterType.Real32, 1, 0x4145, 0x851E, 12.345)]
    [InlineData(RegisterType.Unsigned16, 10, 0x8000, 0, 3276.8)]
    public void Decodes_each_register_type(RegisterType type, double divisor, ushort first, ushort second, double value) =>
        Assert.Equal(value, new RegisterValue(0, type, divisor).Decode([first, second]), 1e-5);

    [Theory]
    [InlineData("hukseflux-sr05", "0300020002", new ushort[] { 0x0001, 0x7C4F }, 973.59)]
    [InlineData("hukseflux-sr05-pv", "0310020002", new ushort[] { 0x0001, 0x7C4F }, 973.59)]
    [InlineData("hukseflux-sr20-d2", "0300020002", new ushort[] { 0xFFFF, 0xFF9C }, -1)]
    [InlineData("eko-ms-80s", "0300020002", new ushort[] { 0x4145, 0x851E }, 12.345)]
    [InlineData("apogee-sp-522", "0300000002", new ushort[] { 0x447A, 0x0000 }, 1000)]
    [InlineData("imt-si-rs485", "0400000001", new ushort[] { 8125 }, 812.5)]
    public void Each_maker_is_asked_and_decoded_in_its_own_way(string name, string request, ushort[] reply, double wm2)
    {
        SensorProfile profile = SensorProfiles.Find(name)!;
        Assert.Equal(request, Convert.ToHexString(Pdu.Request(profile.Request)));
        Assert.Equal(wm2, profile.Decode(reply).Value, 1e-5);
    }

    [Fact]
    public void The_low_word_may_come_first() =>
        Assert.Equal(0x80000001u, new RegisterValue(0, RegisterType.Unsigned32, LowWordFirst: true).Decode([1, 0x8000]));

    [Fact]
    public void Profiles_are_found_by_name()
    {
        Assert.Contains("kipp-zonen-smp", SensorProfiles.Names);
        Assert.All(SensorProfiles.Names, name => Assert.Equal(name, SensorProfiles.Find(name)?.Name));
        Assert.Null(SensorProfiles.Find("kipp"));
    }

    private static SensorReading Smp(ushort status, short scale, short counts) =>
        SensorProfiles.KippZonenSmp.Decode([603, 100, 1, status, (ushort)scale, (ushort)counts, 0, 0, 250, 240]);
}
