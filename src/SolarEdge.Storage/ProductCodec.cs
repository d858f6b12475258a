using System.IO.Compression;
using SolarEdge.Forecasting.Model;
using SolarEdge.Formats;

namespace SolarEdge.Storage;

/// <summary>
/// A product is stored as its own message, gzipped: that format is fixed for good, and any tool can read it. Maps are too
/// many for that, and go through <see cref="MapCodec"/>.
/// </summary>
internal static class ProductCodec
{
    public const int Encoding = 1;

    /// <summary>The columns by which a product is found.</summary>
    public static (string Kind, DateTimeOffset Time, DateTimeOffset Until) Describe(Product product) => product switch
    {
        WeatherProduct weather => ("weather", weather.Run, weather.Start + weather.Step * StepCount(weather)),
        SatelliteProduct map => ("satellite", map.Time, map.Time),
        _ => throw new ArgumentException($"{product.GetType().Name} has no stored form.", nameof(product)),
    };

    /// <summary>The product without its arrival and with its variables sorted, so that a repeat gives the same bytes.</summary>
    public static byte[] Canonical(Product product)
    {
        if (product is SatelliteProduct map)
            return MapCodec.Pack(map);
        if (product is WeatherProduct weather)
        {
            var sorted = new SortedList<string, float[][]>(weather.Variables.ToDictionary(), StringComparer.Ordinal);
            product = weather with { Variables = sorted };
        }
        byte[] message = ProductJson.Write(product with { Available = Describe(product).Time });
        // Numbers can grow as they are written out (1e6), and what is stored must be readable again.
        return message.Length <= ProductJson.MaxBytes
            ? message
            : throw new InputException(
                "The product is over the size limit once it is written out in full.", "Cut it down to the site.");
    }

    public static byte[] Pack(byte[] message) => Gzip.Pack(message, CompressionLevel.Optimal);

    /// <exception cref="InvalidDataException">It is damaged.</exception>
    public static ReadOnlyMemory<byte> Unpack(byte[] body) => Gzip.Unpack(body, ProductJson.MaxBytes);

    /// <summary>The product, or why it cannot be had.</summary>
    public static Fact Decode(string source, DateTimeOffset arrival, long encoding, byte[] body)
    {
        if (encoding is not (Encoding or MapCodec.Encoding))
            return new UnreadableFact(arrival, source, $"its encoding {encoding} is unknown");
        try
        {
            if (encoding == MapCodec.Encoding)
                return new ProductFact(MapCodec.Decode(source, arrival, body));
            return new ProductFact(ProductJson.Parse(Unpack(body).Span, arrival));
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // An unchecked message may trip the parser in any way, and must not end a replay.
            return new UnreadableFact(arrival, source, error.Message);
        }
    }

    private static int StepCount(WeatherProduct weather) =>
        weather.Variables.Values.SelectMany(members => members).Select(series => series.Length).DefaultIfEmpty().Max();
}
