using SolarEdge.Forecasting.Verification;

namespace SolarEdge.Formats.Tests;

public sealed class ForecastCsvTests : IDisposable
{
    private const string Times = "2020-06-01T06:00:00Z,2020-06-01T12:00:00Z,2020-06-01T13:00:00Z";

    private readonly ScratchFolder _folder = new();
    private readonly List<string> _warnings = [];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Reads_columns_in_any_order_and_sorts_crossed_quantiles()
    {
        var row = Assert.Single(
            Read($"Q0.9, Mean ,issued,start,end,q0.1,note\r\n\r\n1.5e2,\"412.25\",{Times},300,fine\r\n,,,\r\n"));

        Assert.Equal((6, 12, 13, 412.25), (row.Issued.Hour, row.Step.Start.Hour, row.Step.End.Hour, row.Mean));
        Assert.Equal([0.1, 0.9], row.Levels);
        Assert.Equal([150, 300], row.Quantiles);
        Assert.Collection(
            _warnings, text => Assert.Contains("\"note\" is left out", text), text => Assert.Contains("sorted: 1", text));
    }

    [Theory]
    [InlineData("mean", "0.07", 0.07)]
    [InlineData("mean", "-.5", -0.5)]
    [InlineData("mean", "123456.78901234567", 123456.78901234567)]
    [InlineData("mean", "NaN", double.NaN)]
    [InlineData("mean,q0.5", "10,", double.NaN)]
    [InlineData("q0.25,q0.5,q0.75", "30,60,120", 70)]
    public void Finds_the_mean(string titles, string cells, double expected) =>
        Assert.Equal(expected, Read($"issued,start,end,{titles}\n{Times},{cells}\n")[0].Mean, 1e-12);

    [Theory]
    [InlineData("", "has no forecast")]
    [InlineData("start,end,ghi", ":1: The header \"start,end,ghi\" has no column \"issued\"")]
    [InlineData("issued,start,end,ghi", "has no column \"mean\"")]
    [InlineData("issued;start;end;mean", "Semicolons")]
    [InlineData("issued,start,end,mean,q10", "Write 10 % as q0.1")]
    [InlineData("issued,start,end,q0.1,q0.10", "appears twice")]
    [InlineData($"issued,start,end,mean\n{Times},1,5", ":2: There are 5 cells")]
    [InlineData($"issued,start,end,mean\n{Times},1.2.3", ":2: mean is \"1.2.3\"")]
    [InlineData($"issued,start,end,mean\n{Times},1e99", ":2: mean is \"1e99\"")]
    [InlineData($"issued,start,end,mean\n{Times},1\n{Times},1", ":3: The forecast issued at 2020-06-01T06:00:00Z gives")]
    [InlineData($"issued,start,end,mean\n{Times},\"1\n{Times},1", ":2: A quote is not closed")]
    [InlineData($"issued,end,start,mean\n{Times},1", ":2: The step runs from")]
    [InlineData("issued,start,end,mean\n2020-06-01 06:00,a,b,1", "with its zone")]
    public void Refuses_what_is_uncertain(string text, string expected) =>
        Assert.Contains(expected, Assert.Throws<InputException>(() => Read(text)).Message);

    private List<ForecastRow> Read(string text)
    {
        List<ForecastRow> rows = [];
        ForecastCsv.Read(_folder.Write("forecasts.csv", text), rows.Add, _warnings.Add);
        return rows;
    }
}
