using Microsoft.Data.Sqlite;

namespace SolarEdge.Storage;

/// <summary>
/// Product messages whose arrival has no date yet, because the clock may be wrong. They lie in the product table with
/// the arrival 0, where no replay sees them.
/// </summary>
public sealed class UndatedProducts
{
    /// <summary>Ten days of a map every 15 minutes.</summary>
    public const int Most = 1024;

    private const string Rows = "product INDEXED BY product_by_arrival WHERE arrival_ms = 0 AND kind = 'undated'";

    private readonly Store _store;
    private readonly SqliteConnection _connection;

    internal UndatedProducts(Store store, SqliteConnection connection) => (_store, _connection) = (store, connection);

    /// <summary>Keeps a message, and returns once it would survive a power cut.</summary>
    /// <param name="due">The earliest time at which it can have arrived.</param>
    /// <returns>False if there are too many already.</returns>
    public bool Add(string source, ReadOnlyMemory<byte> message, DateTimeOffset due) => _store.Flushed(() =>
    {
        byte[] body = ProductCodec.Pack(message.ToArray());
        long dueMs = due.ToUnixTimeMilliseconds();
        return _connection.Number($"SELECT count(*) FROM {Rows} AND time_ms = $1 AND body = $2", dueMs, body) > 0
            || (_connection.Number($"SELECT count(*) FROM {Rows}") < Most && 0 < _connection.Execute(
                "INSERT INTO product (source, kind, time_ms, until_ms, arrival_ms, encoding, body) "
                + "VALUES ($1, 'undated', $2, 0, 0, $3, $4)", source, dueMs, ProductCodec.Encoding, body));
    });

    /// <summary>The first that is due by a time. The message of one that can no longer be unpacked is empty.</summary>
    public (long Id, string Source, byte[] Message)? First(DateTimeOffset dueBy) => _store.Guard(() => _connection
        .Rows<(long, string, byte[])?>($"SELECT id, source, body FROM {Rows} AND time_ms <= $1 ORDER BY id LIMIT 1",
            row => (row.GetInt64(0), row.GetString(1), Unpack((byte[])row.GetValue(2))), dueBy.ToUnixTimeMilliseconds())
        .FirstOrDefault());

    public bool Remove(long id) => _store.Guard(() => 0 < _connection.Execute("DELETE FROM product WHERE id = $1", id));

    private static byte[] Unpack(byte[] body)
    {
        try
        {
            return ProductCodec.Unpack(body).ToArray();
        }
        catch (InvalidDataException)
        {
            return [];
        }
    }
}
