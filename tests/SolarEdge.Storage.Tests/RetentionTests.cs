using SolarEdge.Forecasting.Model;
using static SolarEdge.Storage.Tests.Samples;

namespace SolarEdge.Storage.Tests;

public sealed class RetentionTests : IDisposable
{
    private const int Day = 1440;

    private readonly ScratchFolder _folder = new();
    private readonly Random _random = new(1);

    private long FileBytes => new FileInfo(_folder.PathOf(Store.FileName)).Length;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Forecasts_give_way_first_then_maps_and_measurements_last_and_the_file_never_passes_the_limit()
    {
        const long limit = 1_000_000;
        using var store = Store.Open(_folder.Root);
        var retention = store.Limit(limit);
        var history = store.History;
        var small = Forecast(0) with { Levels = [], Ghi = new([.. Noise(100)], []), PowerKw = null };
        List<string> order = [];

        for (int day = 0; day < 120; day++)
        {
            int now = (day + 1) * Day;
            store.AddTogether([.. Enumerable.Range(0, 360).Select(i => new MeasurementFact(Ghi(now - 4 * i, i + 0.5), default))]);
            store.Import(importer => importer.Add(Weather(now, run: now))
                & importer.Add(Map(now) with { Grid = new(48, 1, 0.05, 48, 48), Values = [.. Noise(48 * 48)] }));
            for (int minute = 0; minute < 60; minute += 5)
                store.Add(small with { Issued = At(now - 60 + minute) });
            while (retention.Step(At(now)) is { } removed)
            {
                if (order.Count == 0)
                    Assert.Equal(At(Day - 60), history.IssuesAfter(0, Noon).First().Issued);
                if (removed.StartsWith("measurements", StringComparison.Ordinal) && !order.Contains(removed))
                    Assert.DoesNotContain(history.Products(Noon, At(now - 3 * Day)), IsMap);
                order.Add(removed);
            }
            Assert.InRange(FileBytes, 0, limit);
        }

        Assert.Equal(["forecasts", "maps", "measurements and weather"], order.Distinct());
        Assert.Equal(120 * 12, history.LastForecastId());
        Assert.Equal(36, history.IssuesAfter(0, At(117 * Day)).Count());
        // What is left is the newest, without a hole, and at 25 bytes each fills most of the room.
        MeasurementFact[] kept = [.. history.Measurements(null, Noon, At(121 * Day))];
        Assert.Equal(At(120 * Day - 4 * (kept.Length - 1)), kept[0].Known);
        Assert.InRange(25 * kept.Length, 0.6 * limit, limit);
        Assert.Empty(history.Replay(before: At(2 * Day)));
    }

    [Fact]
    public void A_store_with_room_loses_nothing_and_one_without_refuses_writes_until_it_has()
    {
        using var store = Store.Open(_folder.Root);
        var forecast = Forecast(0);
        store.Add(forecast);
        store.Add(forecast);
        var retention = store.Limit(200_000);
        Assert.Null(retention.Step(At(1000 * Day)));

        var error = Assert.Throws<StoreException>(() => Enumerable.Range(0, 100).ToList().ForEach(_ => store.Add(forecast)));

        Assert.True(error.MayPass);
        Assert.Null(retention.Step(At(Day)));
        long newest = store.History.LastForecastId();
        Assert.Equal("forecasts", retention.Step(At(4 * Day)));
        store.Add(forecast);
        Assert.Equal(newest + 1, store.History.LastForecastId());
    }

    [Theory]
    [InlineData(0, 10_000)]
    [InlineData(0, 500)]
    [InlineData(0, 900)]
    [InlineData(Day / 4, 10_000)]
    public void A_flood_of_products_makes_room_at_its_own_cost(int minutesApart, int values)
    {
        const long limit = 1_000_000;
        using var store = Store.Open(_folder.Root);
        var retention = store.Limit(limit);
        store.AddTogether([.. Enumerable.Range(1, 6000).Select(end => new MeasurementFact(Ghi(end, end + 0.5), default))]);
        store.Add(Weather(0));
        int now = 100 * Day, count = 1_000_000 / values;

        for (int run = 0; run < count; run++, now += minutesApart)
        {
            float[][] members = [.. Noise(values).Chunk(100)];
            var flood = Weather(now, run: now - count + run) with
            {
                Source = "flood",
                Variables = new Dictionary<string, float[][]> { [Variables.Ghi] = members },
            };
            Assert.True(store.Import(importer => importer.Add(flood)));
            while (retention.Step(At(now)) is { } removed)
                Assert.Equal("products of the heaviest source", removed);
        }

        Assert.Equal(6000, store.History.Measurements(null, Noon, At(now)).Count());
        Product[] kept = [.. store.History.Replay().OfType<ProductFact>().Select(fact => fact.Product)];
        Assert.Equal("gefs", kept[0].Source);
        Assert.InRange(kept.Length, 10, count / 2);
        Assert.Equal(At(now - minutesApart - 1), ((WeatherProduct)kept[^1]).Run);
    }

    private static bool IsMap(Fact fact) => fact is ProductFact { Product: SatelliteProduct };

    private IEnumerable<float> Noise(int count) => Enumerable.Range(0, count).Select(_ => _random.Next(10_000) / 10f);
}
