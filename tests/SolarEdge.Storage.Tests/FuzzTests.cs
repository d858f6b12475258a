using System.IO.Compression;
using SolarEdge.Forecasting.Model;

namespace SolarEdge.Storage.Tests;

/// <summary>Each codec is given damaged bodies, and damage under a sound compression, which reaches further in.</summary>
public sealed class FuzzTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_damaged_product_is_unreadable_and_ends_no_replay(bool isInside)
    {
        Decode(Samples.Weather(0), ProductCodec.Encoding, ProductCodec.Pack);
        Decode(Samples.Map(0), MapCodec.Encoding, MapCodec.Compress);

        void Decode(Product product, int encoding, Func<byte[], byte[]> compress)
        {
            byte[] plain = ProductCodec.Canonical(product);
            Fuzzer.Run(
                [isInside ? plain : compress(plain)],
                input => Assert.True(
                    ProductCodec.Decode("a", Samples.Noon, encoding, isInside ? compress(input) : input)
                        is ProductFact or UnreadableFact),
                _ => false);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_damaged_forecast_is_invalid_data(bool isInside)
    {
        var series = new ForecastSeries([1, 2], [[0, 1], [2, 3]]);
        byte[] body = ForecastCodec.Encode(Samples.Forecast(0) with { Levels = [0.1, 0.9], Ghi = series, PowerKw = series });
        var plain = new MemoryStream();
        new DeflateStream(new MemoryStream(body), CompressionMode.Decompress).CopyTo(plain);

        Fuzzer.Run<InvalidDataException>(
            [isInside ? plain.ToArray() : body],
            input => ForecastCodec.Decode(ForecastCodec.Encoding, isInside ? Deflate(input) : input));
    }

    private static byte[] Deflate(byte[] plain)
    {
        var body = new MemoryStream();
        using (var deflate = new DeflateStream(body, CompressionLevel.Fastest))
            deflate.Write(plain);
        return body.ToArray();
    }
}
