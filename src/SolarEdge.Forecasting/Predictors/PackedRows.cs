using System.IO.Compression;

namespace SolarEdge.Forecasting.Predictors;

/// <summary>Compresses rows of bytes column by column, since a column's values are far more alike than a row's.</summary>
internal static class PackedRows
{
    public static byte[] Pack(byte[] rows, int width)
    {
        byte[] columns = new byte[rows.Length];
        Transpose(rows, columns, width);
        var packed = new MemoryStream();
        // Noisy predictors have few long repeats, so runs and a Huffman code gain as much as a search would.
        var options = new ZLibCompressionOptions { CompressionStrategy = ZLibCompressionStrategy.RunLengthEncoding };
        using (var deflate = new DeflateStream(packed, options))
            deflate.Write(columns);
        return packed.ToArray();
    }

    public static byte[] Unpack(byte[] packed, int width, int rowCount)
    {
        byte[] columns = new byte[width * rowCount], rows = new byte[columns.Length];
        using var inflate = new DeflateStream(new MemoryStream(packed), CompressionMode.Decompress);
        inflate.ReadExactly(columns);
        Transpose(columns, rows, rowCount);
        return rows;
    }

    private static void Transpose(byte[] from, byte[] to, int width)
    {
        int height = from.Length / width;
        for (int row = 0; row < height; row++)
        {
            for (int column = 0; column < width; column++)
                to[(column * height) + row] = from[(row * width) + column];
        }
    }
}
