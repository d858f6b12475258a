using SolarEdge.Devices.Modbus;

namespace SolarEdge.Devices.Tests.Modbus;

/// <summary>The request and the reply are those of the Hukseflux SR05 manual.</summary>
public class RtuFrameTests
{
    private const byte Unit = 0x40;
    private const string Request = "4003100000044FD8";
    private const string Reply = "4003080040000500017C4F79DA";
    private static readonly RegisterRange Range = new(RegisterTable.Holding, 0x1000, 4);

    [Fact]
    public void Writes_the_published_request() =>
        Assert.Equal(Request, Convert.ToHexString(RtuFrame.Wrap(Unit, Pdu.Request(Range))));

    [Theory]
    [InlineData("")]
    [InlineData("00FF")]
    [InlineData(Request)]
    [InlineData("40030800")]
    public void Finds_the_published_reply_after_noise_an_echo_or_a_broken_frame(string before)
    {
        byte[]? pdu = RtuFrame.FindReply(Convert.FromHexString(before + Reply), Unit, Range);
        Assert.Equal([0x0040, 0x0005, 0x0001, 0x7C4F], Pdu.ParseReply(pdu, Range));
    }

    [Fact]
    public void No_reply_with_a_flipped_bit_or_a_missing_end_is_taken()
    {
        for (int bit = 0; bit < Reply.Length * 4; bit++)
        {
            byte[] frame = Convert.FromHexString(Reply);
            Assert.Null(RtuFrame.FindReply(frame.AsSpan(0, bit / 8), Unit, Range));
            frame[bit / 8] ^= (byte)(1 << bit % 8);
            Assert.Null(RtuFrame.FindReply(frame, Unit, Range));
        }
    }

    /// <summary>The example of function 2 in the Modbus application protocol, V1.1b3, section 6.2.</summary>
    [Fact]
    public void Discrete_inputs_are_read_from_the_lowest_bit_up()
    {
        var inputs = new RegisterRange(RegisterTable.DiscreteInput, 196, 22);
        byte[]? pdu = RtuFrame.FindReply(RtuFrame.Wrap(Unit, Convert.FromHexString("0203ACDB35")), Unit, inputs);

        Assert.Equal("0200C40016", Convert.ToHexString(Pdu.Request(inputs)));
        Assert.Equal("0011010111011011101011", string.Concat(Pdu.ParseReply(pdu, inputs)));
    }

    [Fact]
    public void A_reply_to_another_request_is_not_taken()
    {
        byte[] frame = Convert.FromHexString(Reply);
        Assert.Null(RtuFrame.FindReply(frame, Unit + 1, Range));
        Assert.Null(RtuFrame.FindReply(frame, Unit, Range with { Count = 3 }));
        Assert.Null(RtuFrame.FindReply(frame, Unit, Range with { Table = RegisterTable.Input }));
    }
}
