using System.Text;
using CsCheck;
using static SolarEdge.Formats.Tests.Samples;

namespace SolarEdge.Formats.Tests;

public sealed class ProductFileTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly List<string> _warnings = [];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Gives_products_by_time_and_then_by_line() => Gen.Int[0, 9].Array[0, 20].Sample(minutes =>
    {
        string text = string.Join('\n', minutes.Select((minute, line) => Line($"s{line}", minute)));
        Assert.Equal(minutes.Index().OrderBy(pair => pair.Item).Select(pair => $"s{pair.Index}"), Sources(Utf8(text)));
    }, threads: 1);

    [Fact]
    public void Parses_no_further_than_it_must()
    {
        string path = _folder.Write("p", $"{Line("a", 1)}\n{Line("b", 2).Replace("512,", "")}\n");

        Assert.Equal("a", ProductFile.Read(path, problem => _warnings.Add(problem.Message)).First().Source);
        Assert.Empty(_warnings);
    }

    [Theory, InlineData("\n"), InlineData("\r\n"), InlineData("\r")]
    public void Skips_bad_lines_and_gives_their_numbers(string newline)
    {
        string[] lines = [Line("a", 1), "", "{\"schema\":", new string('x', ProductJson.MaxBytes + 9), Line("b", 2)];

        Assert.Equal(["a", "b"], Sources(Gzip(Utf8(string.Join(newline, lines)))));
        Assert.Collection(
            _warnings,
            first => Assert.Contains("products:3: The message is not valid JSON", first),
            second => Assert.Contains("products:4: The product is larger", second));
    }

    [Fact]
    public void Follows_a_byte_order_mark() => Assert.Equal(["a"], Sources(Encoding.Unicode.GetBytes("\ufeff" + Line("a", 1))));

    [Fact]
    public void Refuses_a_file_without_a_product_on_any_line() =>
        Assert.Contains("line of its own", Assert.Throws<InputException>(() => Sources(Utf8(Weather))).Message);

    [Fact]
    public void Refuses_a_cut_gzip_file() =>
        Assert.Contains("cut short", Assert.Throws<InputException>(() => Sources(Gzip(Utf8(Line("a", 1)))[..^12])).Message);

    private static string Line(string source, int minute) =>
        Satellite.ReplaceLineEndings("").Replace("osisaf", source).Replace("12:15", $"12:1{minute}");

    private string[] Sources(byte[] file) =>
        [.. ProductFile.Read(_folder.Write("products", file), problem => _warnings.Add(problem.Message)).Select(
            map => map.Source)];
}
