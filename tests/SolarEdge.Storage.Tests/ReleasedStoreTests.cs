using Microsoft.Data.Sqlite;
using SolarEdge.Forecasting.Model;
using static SolarEdge.Storage.Tests.Samples;

namespace SolarEdge.Storage.Tests;

/// <summary>Each released schema has a dump under Released/, which never changes and must always open.</summary>
public sealed class ReleasedStoreTests
{
    public static TheoryData<int> Versions => [.. Enumerable.Range(1, Schema.Version)];

    [Theory]
    [MemberData(nameof(Versions))]
    public void It_opens_with_all_its_records(int version)
    {
        using var folder = new ScratchFolder();
        using (var connection = Sql.Connect(folder.PathOf(Store.FileName), SqliteOpenMode.ReadWriteCreate))
            connection.Execute(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Released", $"version-{version}.sql")));

        using var store = Store.Open(folder.Root);

        Assert.Collection(
            store.History.Replay(),
            fact => Assert.Equal(new MeasurementFact(Ghi(1, 9999), FailedChecks.PhysicalLimit), fact),
            fact =>
                Assert.Equal([310.5f, 310.5f], Assert.IsType<WeatherProduct>(((ProductFact)fact).Product).Variables["ghi"][0]),
            fact => Assert.Equivalent(Map(20), ((ProductFact)fact).Product, strict: true));
        Assert.False(store.Add(Weather(30)));
        Assert.False(store.Add(Map(20)));
        var forecast = store.LatestForecast()!;
        Assert.Equal((At(25), Noon, 15), (forecast.Issued, forecast.Start, forecast.Step.TotalMinutes));
        Assert.Equal([0, 400, 200], forecast.Ghi!.Mean);
        Assert.Equal([[0, 300, 100], [0, 819, 250]], forecast.Ghi.Quantiles);
        Assert.Equal(new InputStatus("gefs", TimeSpan.FromMinutes(15), InputState.Stale), Assert.Single(forecast.Inputs));
        Assert.Null(forecast.HealthReasons);
    }
}
