using Microsoft.Data.Sqlite;
using SolarEdge.Forecasting.Model;
using SolarEdge.Storage.Recovery;
using static SolarEdge.Storage.Tests.Samples;

namespace SolarEdge.Storage.Tests;

public sealed class SalvageTests : IDisposable
{
    private const int Page = PageFile.PageBytes;

    private static readonly Contents All = new(3000, 30, 5);

    private readonly ScratchFolder _folder = new();

    private string Database => _folder.PathOf(Store.FileName);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_sound_store_comes_through_row_for_row_with_its_log_and_without_what_was_deleted()
    {
        Fill();
        var store = Store.Open(_folder.Root);
        store.Import(importer => importer.Remove("mast", Variables.Ghi, new(At(500), At(2500))));
        store.Add(Ghi(4000, double.NaN), FailedChecks.PhysicalLimit);
        store.Abandon();
        var (rows, file, log) = (Dump(), File.ReadAllBytes(Database), File.ReadAllBytes(Database + "-wal"));

        Assert.Equal(All with { Measurements = 1001 }, Recover());

        Assert.Equal(rows, Dump());
        Assert.Equal(file, File.ReadAllBytes(_folder.PathOf("damaged-1/solaredge.db")));
        Assert.Equal(log, File.ReadAllBytes(_folder.PathOf("damaged-1/solaredge.db-wal")));
    }

    [Fact]
    public void A_lost_header_and_the_roots_of_the_large_tables_cost_only_the_rows_on_those_pages()
    {
        Fill();
        var rows = Dump();
        long[] roots;
        using (var connection = Sql.Connect(Database, SqliteOpenMode.ReadWrite))
            roots = [.. connection.Rows("SELECT rootpage FROM sqlite_schema WHERE type = 'table'", row => row.GetInt64(0))];
        foreach (long page in roots.Append(1))
            Overwrite((page - 1) * Page, new byte[Page]);
        Assert.True(Assert.Throws<StoreException>(() => Store.Open(_folder.Root)).IsDamage);

        var saved = Recover();

        Assert.Equal(All with { Measurements = saved.Measurements }, saved);
        Assert.InRange(saved.Measurements, 2970, 2999);
        Assert.Subset(rows, Dump());
    }

    [Fact]
    public void Noise_and_a_cut_anywhere_give_a_sound_store_with_most_rows()
    {
        Fill();
        byte[] sound = File.ReadAllBytes(Database);
        for (int seed = 0; seed < 12; seed++)
        {
            var random = new Random(seed);
            File.WriteAllBytes(Database, sound[..^random.Next(2 * Page)]);
            for (int hit = 0; hit < 6; hit++)
            {
                byte[] noise = new byte[1 << random.Next(13)];
                random.NextBytes(noise);
                Overwrite(Page * (1L + random.Next(sound.Length / Page - 3)) + random.Next(2) * random.Next(Page), noise);
            }

            var saved = Recover();

            using (var connection = Sql.Connect(Database, SqliteOpenMode.ReadWrite))
                Assert.Equal("ok", connection.Rows("PRAGMA integrity_check", row => row.GetString(0)).Single());
            using var store = Store.Open(_folder.Root);
            Assert.Equal(saved.Measurements + saved.Products, store.History.Replay().Count());
            Assert.InRange(saved.Measurements, 1500, 3000);
            Directory.Delete(_folder.PathOf("damaged-1"), recursive: true);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_crash_while_the_files_change_places_is_finished_at_the_next_opening(bool wasSetAside)
    {
        Fill();
        Overwrite(0, new byte[100]);
        using (var held = StoreLock.Take(_folder.Root))
            Salvage.Copy(held, CancellationToken.None);
        if (wasSetAside)
            File.Move(Database, Store.PathIn(Directory.CreateDirectory(_folder.PathOf("damaged-1")).FullName));

        using var store = Store.Open(_folder.Root);

        Assert.Equal(3030, store.History.Replay().Count());
        Assert.True(Store.Exists(Assert.Single(Directory.GetDirectories(_folder.Root))));
    }

    [Fact]
    public void A_disk_that_keeps_damaging_the_store_is_not_filled_with_copies()
    {
        Fill();
        for (int i = 0; i < Salvage.MostSetAside; i++)
            Recover();

        Assert.Contains("Replace the disk", Assert.Throws<StoreException>(Recover).Message);
        Assert.Equal(Salvage.MostSetAside, Directory.GetDirectories(_folder.Root).Length);
    }

    private void Fill()
    {
        using var store = Store.Open(_folder.Root);
        store.AddTogether([.. Enumerable.Range(1, 3000).Select(end => new MeasurementFact(Ghi(end, end / 4.0), default))]);
        store.Import(importer => Enumerable.Range(0, 15).Count(i => importer.Add(Weather(i, run: i)) & importer.Add(Map(i))));
        for (int i = 0; i < 5; i++)
            store.Add(Forecast(i, seed: i));
    }

    private Contents Recover()
    {
        using var held = StoreLock.Take(_folder.Root);
        var saved = Salvage.Copy(held, CancellationToken.None);
        Salvage.PutInPlace(held);
        return saved;
    }

    private void Overwrite(long offset, byte[] bytes)
    {
        using var file = File.OpenHandle(Database, access: FileAccess.Write);
        RandomAccess.Write(file, bytes, offset);
    }

    private HashSet<string> Dump()
    {
        using var connection = Sql.Connect(Database, SqliteOpenMode.ReadOnly);
        return [.. "channel measurement product forecast".Split(' ').SelectMany(table => connection.Rows(
            $"SELECT * FROM {table}",
            row => string.Join(' ', Enumerable.Range(0, row.FieldCount)
                .Select(i => row[i] is byte[] body ? Convert.ToHexString(body) : row[i]))))];
    }
}
