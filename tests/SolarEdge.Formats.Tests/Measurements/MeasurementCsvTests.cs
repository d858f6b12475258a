using System.Text;
using SolarEdge.Forecasting.Model;
using static SolarEdge.Formats.Tests.Samples;

namespace SolarEdge.Formats.Tests;

public sealed class MeasurementCsvTests : IDisposable
{
    private const string Header = "start,end,ghi,power_kw\n";
    private const string First = "2020-06-01T12:00:00Z,2020-06-01T12:05:00Z,812.5,\n";
    private const string Second = "2020-06-01T11:10:00Z,2020-06-01T12:10:00Z,-1,3e2\n";

    private static readonly Measurement[] Expected =
    [
        new("measurements", "ghi", new(Noon, Noon.AddMinutes(5)), 812.5),
        new("measurements", "ghi", new(Noon.AddMinutes(-50), Noon.AddMinutes(10)), -1),
        new("measurements", "power_kw", new(Noon.AddMinutes(-50), Noon.AddMinutes(10)), 300),
    ];

    private readonly ScratchFolder _folder = new();
    private readonly List<string> _warnings = [];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(Header + First + Second)]
    [InlineData(Header + Second + First + Second)]
    [InlineData("\n\"Start\", END ,ghi,Power kW\r\n,,,\r\n" + First + "\n" + Second)]
    [InlineData(Header + "2020-06-01 14:00:00+02:00,2020-06-01T12:05:00.000Z,\"812.5\",NaN\n" + Second)]
    [InlineData("Logger 7\nFrom,2020-06-01\nTo,2020-06-30\n\n" + Header + "-,-,-,kW\n" + First + Header + Second)]
    public void Gives_values_in_the_order_of_their_ends(string text)
    {
        Assert.Equal(Expected, Read(Utf8(text)));
        Assert.Empty(_warnings);
    }

    [Theory, InlineData("utf-8"), InlineData("utf-16"), InlineData("utf-16BE"), InlineData("utf-32")]
    public void Follows_a_byte_order_mark_also_inside_gzip(string encoding)
    {
        byte[] text = Encoding.GetEncoding(encoding).GetBytes("\ufeff" + Header + First + Second);

        Assert.Equal(Expected, Read(text));
        Assert.Equal(Expected, Read(Gzip(text)));
    }

    [Fact]
    public void A_header_alone_is_an_empty_history() => Assert.Empty(Read(Utf8(Header)));

    [Fact]
    public void Warns_of_a_column_that_it_leaves_out()
    {
        Assert.Equal(Expected[..2], Read(Utf8("start,end,ghi,power\n" + First + Second)));
        Assert.Contains("\"power\" is left out. Did you mean \"power_kw\"?", Assert.Single(_warnings));
    }

    [Theory]
    [InlineData("", "The file is empty")]
    [InlineData("PK\u0003\u0004\0", "not a text file")]
    [InlineData("Logger 7\n1,2\n", "No row of titles")]
    [InlineData(Header + "soon,later,1,\n" + First, ":2: start is \"soon\"")]
    [InlineData("start,end,ghi,GHI\n", ":1: The column \"ghi\" appears twice")]
    [InlineData("start,end,sun\n", ":1: No column is a known variable")]
    [InlineData(
        Header + "\n2020-06-01T12:00:00,2020-06-01T12:05:00,1,\n", ":3: start is \"2020-06-01T12:00:00\", without a zone")]
    [InlineData(Header + "2020-02-30T12:00:00Z,2020-03-01T12:05:00Z,1,\n", ":2: start is")]
    [InlineData(Header + "2020-06-01T12:00:00Z,2020-06-01T12:00:00Z,1,\n", ":2: The interval runs")]
    [InlineData(Header + "2020-06-01T12:00:00Z,2020-06-01T12:05:00Z,812,5,3\n", ":2: The row has 5 cells")]
    [InlineData(Header + "2020-06-01T12:00:00Z,2020-06-01T12:05:00Z,\"1,012\",\n", ":2: ghi is \"1,012\"")]
    [InlineData(Header + "2020-06-01T12:00:00Z,2020-06-01T12:05:00Z,1e999,\n", ":2: ghi is \"1e999\"")]
    [InlineData(Header + "2020-06-01T12:00:00Z,2020-06-01T12:05:00Z,1,\"\n" + Second, ":2: A quote is not closed")]
    [InlineData("start,end,ghi,note\r\n\r\n2020-06-01T12:00:00Z,2020-06-01T12:05:00Z,1,5\" snow\r\n,,,6\" snow", ":3: A quote")]
    [InlineData(Header + First + "2020-06-01T12:00:00Z,2020-06-01T12:05:00Z,9,\n", ":3: Line 2 gives another ghi")]
    public void Refuses_what_it_would_have_to_guess(string text, string expected) =>
        Assert.Contains(expected, Assert.Throws<InputException>(() => Read(Utf8(text))).Message);

    [Fact]
    public void Refuses_a_cut_gzip_file() =>
        Assert.Contains("cut short", Assert.Throws<InputException>(() => Read(Gzip(Utf8(Header + First))[..^4])).Message);

    private Measurement[] Read(byte[] file) => [.. MeasurementCsv.Read(_folder.Write("m.csv", file), _warnings.Add).Measurements];
}
