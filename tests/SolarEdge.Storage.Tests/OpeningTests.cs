using Microsoft.Data.Sqlite;

namespace SolarEdge.Storage.Tests;

public sealed class OpeningTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private string Database => _folder.PathOf(Store.FileName);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_second_writer_is_refused_until_the_first_is_gone()
    {
        using (var first = Store.Open(_folder.Root))
        {
            first.Add(Samples.Weather(10));
            Assert.Contains("already running", Assert.Throws<StoreException>(() => Store.Open(_folder.Root)).Message);
        }

        using var second = Store.Open(_folder.Root);
        Assert.Single(second.History.Replay());
    }

    [Theory]
    [InlineData("PRAGMA user_version = 999", "newer solaredge")]
    [InlineData("PRAGMA application_id = 7", "another program's database")]
    public void A_store_that_is_not_ours_to_read_is_refused_untouched(string change, string message)
    {
        Store.Open(_folder.Root).Dispose();
        using (var connection = Sql.Connect(Database, SqliteOpenMode.ReadWrite))
            connection.Execute(change);
        byte[] before = File.ReadAllBytes(Database);

        Assert.Contains(message, Assert.Throws<StoreException>(() => Store.Open(_folder.Root)).Message);
        Assert.Contains(message, Assert.Throws<StoreException>(() => Store.OpenReadOnly(_folder.Root)).Message);
        Assert.Equal(before, File.ReadAllBytes(Database));
    }

    [Fact]
    public void A_newer_store_that_crashed_is_refused_with_its_log_untouched()
    {
        Store.Open(_folder.Root).Dispose();
        var connection = Sql.Connect(Database, SqliteOpenMode.ReadWrite);
        connection.Execute("PRAGMA user_version = 999");
        connection.Abandon();
        byte[][] Files() => [File.ReadAllBytes(Database), File.ReadAllBytes(Database + "-wal")];
        byte[][] before = Files();

        Assert.Contains("newer solaredge", Assert.Throws<StoreException>(() => Store.Open(_folder.Root)).Message);
        using var held = StoreLock.Take(_folder.Root);
        Assert.Contains(
            "newer solaredge", Assert.Throws<StoreException>(() => Recovery.Salvage.Copy(held, CancellationToken.None)).Message);
        Assert.Equal(before, Files());
    }

    [Fact]
    public void A_file_that_is_no_database_is_refused_untouched()
    {
        string text = new('x', 5000);
        _folder.Write(Store.FileName, text);

        Assert.Contains("restore a backup", Assert.Throws<StoreException>(() => Store.Open(_folder.Root)).Message);
        Assert.Equal(text, File.ReadAllText(Database));
    }

    [Fact]
    public void A_directory_that_cannot_be_made_names_the_key_to_change()
    {
        string directory = Path.Combine(_folder.Write("file", ""), "state");

        Assert.Contains("[storage] directory", Assert.Throws<StoreException>(() => Store.Open(directory)).Message);
    }

    [Fact]
    public void Reading_creates_no_store()
    {
        Assert.Contains("solaredge run", Assert.Throws<StoreException>(() => Store.OpenReadOnly(_folder.Root)).Message);
        Assert.Empty(Directory.GetFileSystemEntries(_folder.Root));
    }
}
