using CsCheck;
using Microsoft.Data.Sqlite;
using SolarEdge.Forecasting.Model;
using static SolarEdge.Storage.Tests.Samples;

namespace SolarEdge.Storage.Tests;

public sealed class MapArchiveTests : IDisposable
{
    private const int Day = 24 * 60;
    private const int Recent = MapThinning.RecentMaps;

    private readonly ScratchFolder _folder = new();
    private readonly Store _store;

    public MapArchiveTests() => _store = Store.Open(_folder.Root);

    public void Dispose()
    {
        _store.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public void A_replayed_map_is_bit_for_bit_the_rounded_one_and_within_a_255th_of_its_peak()
    {
        var pixel = Gen.Frequency((9, Gen.Float[-0.1f, 1]), (1, Gen.Const(float.NaN)));
        var maps = Gen.Select(Gen.Int[1, 9], Gen.Int[1, 9], Gen.Float[0.01f, 2000]).SelectMany((rows, columns, scale) =>
            pixel.Select(value => value * scale).Array[rows * columns].Select(values => Map(20) with
            {
                Quantity = SatelliteQuantity.Reflectance,
                SatelliteLongitudeDeg = -75.2,
                Grid = new(48.2, 1.7, 0.05, rows, columns),
                Values = values,
            }));

        maps.Sample(map =>
        {
            var live = (SatelliteProduct)Store.AsStored(map);
            var replayed = MapCodec.Decode(map.Source, map.Available, MapCodec.Compress(MapCodec.Pack(live)));

            Assert.Equal(
                live.Values.Select(BitConverter.SingleToInt32Bits), replayed.Values.Select(BitConverter.SingleToInt32Bits));
            Assert.Equal(map with { Values = replayed.Values }, replayed);
            float peak = map.Values.Where(float.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max();
            Assert.All(map.Values.Zip(live.Values), pair => Assert.Equal(pair.First, pair.Second, Math.Max(peak / 255, 1e-6f)));
        });
    }

    [Fact]
    public void A_repeated_map_is_known_but_a_corrected_one_is_kept_too()
    {
        var map = Map(20) with { Values = [511.3f, 80.7f, float.NaN, 3.25f] };

        Assert.True(_store.Add(map));
        Assert.False(_store.Add(map with { Available = At(25) }));
        Assert.True(_store.Add(map with { Values = [511.3f, 80.7f, 200, 3.25f] }));
    }

    [Fact]
    public void Beyond_the_latest_maps_one_stays_for_each_hour_of_daylight()
    {
        _store.Add(Weather(0));
        _store.Add(Ghi(0), FailedChecks.None);
        _store.Add(Forecast(0));
        _store.Add(Taken(15) with { Source = "other" });
        _store.Add(Taken(30) with { Source = "other" });

        AddAll(Enumerable.Range(0, 96 + Recent).Select(i => Taken(15 * i)));

        // Near Paris on these days, the sun's centre sets at about 19:40 UTC and rises just after 04:00.
        double[] hours = [.. Enumerable.Range(0, 8), 16.25, .. Enumerable.Range(17, 7)];
        Assert.Equal(hours.Select(hour => At(60 * hour)), Times("osisaf").Where(time => time < At(Day)));
        Assert.Equal(Recent, Times("osisaf").Count(time => time >= At(Day)));
        Assert.Equal(2, Times("other").Count);
        Assert.Single(_store.History.Replay().OfType<MeasurementFact>());
        Assert.Single(_store.History.Replay(), fact => fact is ProductFact { Product: WeatherProduct });
        Assert.NotNull(_store.LatestForecast());
    }

    [Fact]
    public void Importing_an_archive_again_does_not_bring_back_its_thinned_maps()
    {
        var maps = Enumerable.Range(0, 96 + Recent).Select(i => Taken(15 * i)).ToList();

        Assert.Equal(maps.Count, _store.Import(importer => maps.Count(importer.Add)));
        Assert.Equal(0, _store.Import(importer => maps.Count(importer.Add)));
        Assert.Equal(16 + Recent, Times("osisaf").Count);
    }

    [Theory]
    [InlineData(50)]
    [InlineData(-50)]
    public void A_clock_that_is_wrong_by_decades_thins_no_more_than_a_right_one(int years)
    {
        AddAll(Enumerable.Range(1, Recent).Select(i => Taken(15 * i)));

        _store.Add(Taken(years * 365 * Day));
        _store.Add(Taken(15 * (Recent + 1)));

        Assert.Equal([At(30)], Enumerable.Range(1, Recent + 1).Select(i => At(15 * i)).Except(Times("osisaf")));
    }

    [Fact]
    public void A_map_is_dark_only_if_its_far_edge_is()
    {
        var afterSunset = At(8 * 60 + 15);

        Assert.True(MapThinning.IsDark(Map(0).Grid, afterSunset));
        Assert.False(MapThinning.IsDark(new MapGrid(38.2, -8.3, 1, 21, 21), afterSunset));
    }

    private static SatelliteProduct Taken(int minutes) => Map(minutes + 15);

    private List<DateTimeOffset> Times(string source) =>
    [
        .. _store.History.Replay().OfType<ProductFact>().Select(fact => fact.Product).OfType<SatelliteProduct>()
            .Where(map => map.Source == source).Select(map => map.Time),
    ];

    /// <summary>In one transaction, which spares thousands of flushes.</summary>
    private void AddAll(IEnumerable<SatelliteProduct> maps)
    {
        using var connection = Sql.Connect(_folder.PathOf(Store.FileName), SqliteOpenMode.ReadWrite);
        connection.Execute("BEGIN");
        Assert.All(maps, map => Assert.True(ProductTable.Add(connection, map)));
        connection.Execute("COMMIT");
    }
}
