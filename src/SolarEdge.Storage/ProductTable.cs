using Microsoft.Data.Sqlite;
using SolarEdge.Forecasting.Model;

namespace SolarEdge.Storage;

/// <summary>Writes products. The caller holds the transaction.</summary>
internal static class ProductTable
{
    /// <returns>False for a repeat of a stored product.</returns>
    public static bool Add(SqliteConnection connection, Product product)
    {
        var key = ProductCodec.Describe(product);
        byte[] canonical = ProductCodec.Canonical(product);
        bool isRepeat = connection
            .Rows($"{History.SelectProducts} INDEXED BY product_by_time WHERE source = $1 AND kind = $2 AND time_ms = $3",
                History.ReadProduct, product.Source, key.Kind, key.Time.ToUnixTimeMilliseconds())
            .Any(fact => fact is ProductFact stored && ProductCodec.Canonical(stored.Product).AsSpan().SequenceEqual(canonical));
        if (isRepeat)
            return false;

        if (product is SatelliteProduct)
        {
            Insert(connection, product.Source, key, product.Available, MapCodec.Encoding, MapCodec.Compress(canonical));
            MapThinning.AfterAdding(connection, product.Source);
        }
        else
        {
            Insert(connection, product.Source, key, product.Available, ProductCodec.Encoding, ProductCodec.Pack(canonical));
        }
        return true;
    }

    public static int AddUnchecked(SqliteConnection connection, string source, byte[] message, DateTimeOffset arrival) =>
        Insert(connection, source, ("unchecked", arrival, arrival), arrival, ProductCodec.Encoding, ProductCodec.Pack(message));

    private static int Insert(
        SqliteConnection connection, string source, (string Kind, DateTimeOffset Time, DateTimeOffset Until) key,
        DateTimeOffset arrival, int encoding, byte[] body) => connection.Execute(
            "INSERT INTO product (source, kind, time_ms, until_ms, arrival_ms, encoding, body) "
            + "VALUES ($1, $2, $3, $4, $5, $6, $7)",
            source, key.Kind, key.Time.ToUnixTimeMilliseconds(), key.Until.ToUnixTimeMilliseconds(),
            arrival.ToUnixTimeMilliseconds(), encoding, body);
}
