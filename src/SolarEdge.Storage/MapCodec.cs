using System.IO.Compression;
using SolarEdge.Forecasting.Model;

namespace SolarEdge.Storage;

/// <summary>
/// A map in a few bits a pixel. Each value becomes a whole number of steps, the step being the smallest power of two
/// that reaches the map's peak in 255. So the error is under 1/255 of the peak, and rounding twice changes nothing.
/// What is written is each pixel's difference from the mean of its neighbours to the west and south.
/// </summary>
internal static class MapCodec
{
    /// <summary>Stored beside each body. A new layout takes a new number, and this one stays readable.</summary>
    public const int Encoding = 2;

    private const int FullScale = 255;

    /// <summary>Keeps the step a normal number in a map of zeros.</summary>
    private const float SmallestStep = 1f / (1 << 20);

    private const int MissingPixel = 0;

    /// <summary>A quantity is stored as its place here, whatever becomes of the enum's order.</summary>
    private static readonly SatelliteQuantity[] Quantities =
        [SatelliteQuantity.Ghi, SatelliteQuantity.CloudIndex, SatelliteQuantity.Reflectance];

    /// <summary>The map as <see cref="Decode"/> would give it back.</summary>
    public static SatelliteProduct Rounded(SatelliteProduct map)
    {
        float step = StepOf(map.Values);
        return map with
        {
            Time = DateTimeOffset.FromUnixTimeMilliseconds(map.Time.ToUnixTimeMilliseconds()),
            Values = Array.ConvertAll(map.Values, value => float.IsFinite(value) ? CodeOf(value, step) * step : float.NaN),
        };
    }

    /// <summary>All but the source and the arrival, not yet compressed.</summary>
    public static byte[] Pack(SatelliteProduct map)
    {
        using var packed = new MemoryStream(map.Values.Length + 128);
        using var writer = new BinaryWriter(packed);
        float step = StepOf(map.Values);
        writer.Write(map.Time.ToUnixTimeMilliseconds());
        writer.Write(checked((byte)Array.IndexOf(Quantities, map.Quantity)));
        writer.Write(map.SatelliteLongitudeDeg ?? double.NaN);
        writer.Write(map.Grid.SouthDeg);
        writer.Write(map.Grid.WestDeg);
        writer.Write(map.Grid.StepDeg);
        writer.Write(checked((ushort)map.Grid.Rows));
        writer.Write(checked((ushort)map.Grid.Columns));
        writer.Write(step);

        int[] neighbours = new int[map.Grid.Columns];
        for (int row = 0, pixel = 0; row < map.Grid.Rows; row++)
        {
            for (int column = 0; column < neighbours.Length; column++, pixel++)
            {
                int expected = Expected(neighbours, column);
                bool isKnown = float.IsFinite(map.Values[pixel]);
                int difference = isKnown ? CodeOf(map.Values[pixel], step) - expected : 0;
                writer.Write7BitEncodedInt(isKnown ? 1 + ((difference << 1) ^ (difference >> 31)) : MissingPixel);
                neighbours[column] = expected + difference;
            }
        }
        return packed.ToArray();
    }

    public static byte[] Compress(byte[] packed)
    {
        using var body = new MemoryStream();
        // The differences are noise with few repeats, so only their frequencies are worth coding. Zlib adds a checksum.
        var options = new ZLibCompressionOptions { CompressionStrategy = ZLibCompressionStrategy.RunLengthEncoding };
        using (var zlib = new ZLibStream(body, options))
            zlib.Write(packed);
        return body.ToArray();
    }

    public static SatelliteProduct Decode(string source, DateTimeOffset arrival, byte[] body)
    {
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(new MemoryStream(body), CompressionMode.Decompress))
            zlib.CopyTo(packed);
        packed.Position = 0;
        using var reader = new BinaryReader(packed);
        var time = DateTimeOffset.FromUnixTimeMilliseconds(reader.ReadInt64());
        var quantity = Quantities[reader.ReadByte()];
        double? satelliteLongitudeDeg = reader.ReadDouble() is var degrees and not double.NaN ? degrees : null;
        var grid = new MapGrid(
            reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadUInt16(), reader.ReadUInt16());
        float step = reader.ReadSingle();
        // A pixel takes at least a byte.
        if ((long)grid.Rows * grid.Columns > packed.Length)
            throw new InvalidDataException("its map is damaged");

        float[] values = new float[grid.Rows * grid.Columns];
        int[] neighbours = new int[grid.Columns];
        for (int row = 0, pixel = 0; row < grid.Rows; row++)
        {
            for (int column = 0; column < neighbours.Length; column++, pixel++)
            {
                int symbol = reader.Read7BitEncodedInt();
                int zigzag = Math.Max(symbol - 1, 0);
                neighbours[column] = Expected(neighbours, column) + ((zigzag >>> 1) ^ -(zigzag & 1));
                values[pixel] = symbol == MissingPixel ? float.NaN : neighbours[column] * step;
            }
        }
        return new SatelliteProduct(source, time, arrival, quantity, grid, values, satelliteLongitudeDeg);
    }

    /// <param name="neighbours">This row's codes before the column, and the last row's from it on.</param>
    private static int Expected(int[] neighbours, int column) => (neighbours[Math.Max(column - 1, 0)] + neighbours[column]) >> 1;

    private static int CodeOf(float value, float step) => (int)MathF.Round(value / step);

    private static float StepOf(float[] values)
    {
        float peak = 0, step = SmallestStep;
        foreach (float value in values)
        {
            if (float.IsFinite(value) && Math.Abs(value) > peak)
                peak = Math.Abs(value);
        }
        while (step * FullScale < peak)
            step *= 2;
        return step;
    }
}
