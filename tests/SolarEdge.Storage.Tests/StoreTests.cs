using SolarEdge.Forecasting.Model;
using static SolarEdge.Storage.Tests.Samples;

namespace SolarEdge.Storage.Tests;

public sealed class StoreTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly Store _store;

    public StoreTests() => _store = Store.Open(_folder.Root);

    public void Dispose()
    {
        _store.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public void Measurements_come_back_raw_with_their_flags()
    {
        MeasurementFact[] facts =
        [
            new(Ghi(1, 512.3456789012), FailedChecks.None),
            new(Ghi(1, 9999, "o'mast; --"), FailedChecks.PhysicalLimit),
            new(Ghi(2, double.NaN), FailedChecks.PhysicalLimit),
        ];
        Assert.All(facts, fact => Assert.True(_store.Add(fact.Measurement, fact.Failed)));
        Assert.False(_store.Add(Ghi(1, 7), FailedChecks.None));

        Assert.Equal<Fact>(facts, _store.History.Replay());
    }

    [Fact]
    public void A_map_comes_back_with_its_missing_pixels()
    {
        _store.Add(Map(20));

        var map = Assert.IsType<SatelliteProduct>(Assert.Single(Products()));
        Assert.Equal(Map(20).Values, map.Values);
        Assert.Equal(Map(20) with { Values = map.Values }, map);
    }

    [Fact]
    public void A_repeat_keeps_its_first_arrival_but_a_changed_run_is_kept_too()
    {
        var reordered = Weather(30) with { Variables = Weather(30).Variables.Reverse().ToDictionary() };

        Assert.True(_store.Add(Weather(10)));
        Assert.False(_store.Add(Weather(20)));
        Assert.False(_store.Add(reordered));
        Assert.True(_store.Add(Weather(40, ghi: 200)));
        Assert.False(_store.Add(Weather(50)));

        Assert.Equal(
            [(At(10), 310.5f), (At(40), 200)],
            Products().Cast<WeatherProduct>().Select(product => (product.Available, product.Variables["ghi"][0][0])));
    }

    /// <summary>SQLite flushes its log only for a commit that adds to it.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_first_repeat_after_a_start_flushes_what_a_killed_process_may_have_left(bool isUndated)
    {
        void Offer(Store store) => _ = isUndated ? store.Undated.Add("gefs", "{}"u8.ToArray(), At(10)) : store.Add(Weather(10));
        long LogBytes() => new FileInfo(Path.Combine(_folder.Root, $"{Store.FileName}-wal")).Length;
        Offer(_store);
        _store.Abandon();
        using var restarted = Store.Open(_folder.Root);
        long atStart = LogBytes();

        Offer(restarted);
        long afterFirst = LogBytes();
        Offer(restarted);

        Assert.True(afterFirst > atStart);
        Assert.Equal(afterFirst, LogBytes());
    }

    [Fact]
    public void A_replay_is_in_known_order_and_splits_without_gap_or_overlap()
    {
        _store.Add(Ghi(30), FailedChecks.None);
        _store.Add(Map(40));
        _store.Add(Weather(20));
        _store.Add(Ghi(20), FailedChecks.None);
        _store.Add(Map(5));
        static IEnumerable<string> Names(IEnumerable<Fact> facts) =>
            facts.Select(fact => $"{(fact is ProductFact ? "product" : "ghi")} {(fact.Known - Noon).TotalMinutes}");

        Assert.Equal(["product 5", "ghi 20", "product 20", "ghi 30", "product 40"], Names(_store.History.Replay()));
        Assert.Equal(["product 5"], Names(_store.History.Replay(before: At(20))));
        Assert.Equal(["ghi 20", "product 20", "ghi 30", "product 40"], Names(_store.History.Replay(from: At(20))));
    }

    [Fact]
    public void A_replay_sees_one_snapshot_while_writing_goes_on()
    {
        _store.Add(Ghi(1), FailedChecks.None);
        _store.Add(Ghi(2), FailedChecks.None);

        int count = 0;
        foreach (var _ in _store.History.Replay())
            Assert.True(_store.Add(Ghi(10 + count++, sensor: "new"), FailedChecks.None));

        Assert.Equal((2, 4), (count, _store.History.Replay().Count()));
    }

    [Fact]
    public void Old_products_that_reach_the_future_are_found()
    {
        _store.Add(Weather(10, hours: 2));
        _store.Add(Weather(11, run: 1, hours: 240));
        _store.Add(Weather(500, run: 2, hours: 240));

        Assert.Equal(At(11), Assert.Single(_store.History.ProductsReaching(At(600), arrivedBefore: At(500))).Known);
    }

    [Fact]
    public void A_damaged_product_is_reported_and_the_replay_goes_on()
    {
        _store.Add(Weather(10));
        _store.Add(Map(20));
        using (var connection = Sql.Connect(_folder.PathOf(Store.FileName), Microsoft.Data.Sqlite.SqliteOpenMode.ReadWrite))
            connection.Execute("UPDATE product SET body = x'00010203' WHERE source = 'gefs'");

        Assert.Collection(
            _store.History.Replay(),
            fact => Assert.Equal("gefs", Assert.IsType<UnreadableFact>(fact).Source),
            fact => Assert.IsType<ProductFact>(fact));
        Assert.True(_store.Add(Weather(30)));
    }

    [Fact]
    public void A_reader_gets_the_forecast_issued_last_even_if_the_clock_went_back()
    {
        using var reader = Store.OpenReadOnly(_folder.Root);
        Assert.Null(reader.LatestForecast());
        var issued = Forecast(5);
        _store.Add(Forecast(10));
        _store.Add(issued with { Ghi = null });

        var read = reader.LatestForecast()!;

        Assert.Equal(("north-field", At(5), Noon, issued.Step), (read.Site, read.Issued, read.Start, read.Step));
        Assert.Equal(issued.Levels, read.Levels);
        Assert.Equal(issued.Inputs, read.Inputs);
        Assert.Null(read.Ghi);
    }

    [Fact]
    public void A_stored_forecast_keeps_its_zeros_its_order_and_its_limit()
    {
        var issued = Forecast(0);
        _store.Add(issued);

        var read = _store.LatestForecast()!.PowerKw!;

        static IEnumerable<float> Values(ForecastSeries series) => series.Quantiles.SelectMany(row => row).Concat(series.Mean);
        Assert.Equal(20 * 289, Values(read).Count());
        Assert.All(
            Values(issued.PowerKw!).Zip(Values(read)),
            pair => Assert.Equal(pair.First, pair.Second, pair.First == 0 ? 0 : 0.0612));
        Assert.Equal(499.97f, Values(read).Max());
        Assert.All(
            read.Quantiles.Zip(read.Quantiles.Skip(1)),
            rows => Assert.All(rows.First.Zip(rows.Second), q => Assert.True(q.First <= q.Second)));
    }

    [Theory]
    [InlineData(null)]
    [InlineData("")]
    [InlineData("no_weather locusts")]
    public void A_stored_forecast_keeps_its_health_or_the_lack_of_it(string? reasons)
    {
        string[]? names = reasons?.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        _store.Add(Forecast(0) with { HealthReasons = names });

        Assert.Equal(names, _store.LatestForecast()!.HealthReasons);
    }

    [Fact]
    public void A_forecast_of_polar_night_is_all_zeros()
    {
        _store.Add(Forecast(0) with { Levels = [0.5], Ghi = new ForecastSeries([0, 0], [[0, 0]]), PowerKw = null });

        Assert.Equal([0f, 0f], _store.LatestForecast()!.Ghi!.Quantiles[0]);
    }

    private IEnumerable<Product> Products() => _store.History.Replay().OfType<ProductFact>().Select(fact => fact.Product);
}
