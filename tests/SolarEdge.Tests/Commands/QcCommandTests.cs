using SolarEdge.Forecasting.Model;
using SolarEdge.Formats;

namespace SolarEdge.Tests.Commands;

public sealed class QcCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Every_value_is_written_with_its_flags_and_those_found_in_hindsight()
    {
        string[] values = ["310.2", "455.7", "455.8", "520.4", "612.3", "612.3", "612.3", "-9999"];
        var result = await Qc(values.Select((value, i) => $"2021-06-01T10:0{i}:00Z,2021-06-01T10:0{i + 1}:00Z,{value}"));

        string[] lines = result.Output.TrimEnd().Split('\n');
        Assert.Equal(0, result.Status);
        Assert.Equal(["start,end,variable,value,flag", "2021-06-01T10:00:00Z,2021-06-01T10:01:00Z,ghi,310.2,ok"], lines[..2]);
        Assert.Equal(values, lines[1..].Select(line => line.Split(',')[3]));
        Assert.Equal(
            ["ok", "ok", "ok", "ok", "stuck", "stuck", "stuck", "physical_limit"], lines[1..].Select(line => line.Split(',')[4]));
        Assert.Contains("ghi: 4 of 8 values flagged (50.00 %): physical_limit 1, stuck 3", result.Error);
    }

    [Fact]
    public async Task A_file_without_values_is_refused() => (await Qc([])).AssertRefused("values");

    [Fact]
    public void Every_check_has_a_name() =>
        Assert.Equal(Enum.GetValues<FailedChecks>()[1..], QualityCsv.Checks.Select(entry => entry.Check));

    private Task<Invocation> Qc(IEnumerable<string> rows)
    {
        string site = _folder.Write("site.toml", "[site]\nid = \"test\"\nlatitude = 48.7\nlongitude = 2.2\n");
        string file = _folder.Write("mast.csv", string.Join('\n', ["start,end,ghi", .. rows]));
        return Invocation.Of("qc", "--site", site, "--measurements", file);
    }
}
