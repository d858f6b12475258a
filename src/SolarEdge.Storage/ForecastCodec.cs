using System.IO.Compression;
using SolarEdge.Forecasting.Model;

namespace SolarEdge.Storage;

/// <summary>
/// A forecast in a few kilobytes. Each value becomes a 12-bit share of its variable's peak, so zeros, order and the
/// inverter's limit survive, and the error is at most 1/8190 of the peak. What is written is each code's difference
/// from the plane through its neighbours in level and step, which is small because forecasts are smooth in both.
/// </summary>
internal static class ForecastCodec
{
    /// <summary>Stored beside each body. A new layout takes a new number, and this one stays readable.</summary>
    /// <remarks>What is only added at the end needs none: older readers stop before it, and older bodies lack it.</remarks>
    public const int Encoding = 1;

    private const double FullScale = 4095;

    /// <summary>A state is stored as its place here, whatever becomes of the enum's order.</summary>
    private static readonly InputState[] States = [InputState.Fresh, InputState.Stale, InputState.Missing];

    public static byte[] Encode(Forecast forecast)
    {
        using var body = new MemoryStream();
        using (var writer = new BinaryWriter(new BufferedStream(new DeflateStream(body, CompressionLevel.Optimal))))
        {
            writer.Write(forecast.Site);
            writer.Write(forecast.Issued.ToUnixTimeMilliseconds());
            writer.Write(forecast.Start.ToUnixTimeMilliseconds());
            writer.Write((long)forecast.Step.TotalMilliseconds);
            writer.Write7BitEncodedInt(forecast.Levels.Count);
            foreach (double level in forecast.Levels)
                writer.Write(level);
            WriteSeries(writer, forecast.Ghi);
            WriteSeries(writer, forecast.PowerKw);
            writer.Write7BitEncodedInt(forecast.Inputs.Count);
            foreach (var input in forecast.Inputs)
            {
                writer.Write(input.Source);
                writer.Write(input.Age?.TotalMilliseconds ?? double.NaN);
                writer.Write(checked((byte)Array.IndexOf(States, input.State)));
            }
            if (forecast.HealthReasons is { } reasons)
            {
                writer.Write7BitEncodedInt(reasons.Count);
                foreach (string reason in reasons)
                    writer.Write(reason);
            }
        }
        return body.ToArray();
    }

    /// <exception cref="InvalidDataException">The body is damaged.</exception>
    public static Forecast Decode(long encoding, byte[] body)
    {
        if (encoding != Encoding)
            throw new InvalidDataException($"its encoding {encoding} is unknown");
        try
        {
            using var reader = new BinaryReader(new MemoryStream());
            using (var inflated = new DeflateStream(new MemoryStream(body), CompressionMode.Decompress))
                inflated.CopyTo(reader.BaseStream);
            reader.BaseStream.Position = 0;
            return Read(reader);
        }
        catch (Exception error) when (error
            is IOException or FormatException or ArgumentException or OverflowException or IndexOutOfRangeException)
        {
            throw new InvalidDataException("a forecast in it is damaged", error);
        }
    }

    private static Forecast Read(BinaryReader reader)
    {
        string site = reader.ReadString();
        var issued = DateTimeOffset.FromUnixTimeMilliseconds(reader.ReadInt64());
        var start = DateTimeOffset.FromUnixTimeMilliseconds(reader.ReadInt64());
        var step = TimeSpan.FromMilliseconds(reader.ReadInt64());
        double[] levels = ReadList(reader, reader.ReadDouble);
        var ghi = ReadSeries(reader, levels.Length);
        var powerKw = ReadSeries(reader, levels.Length);
        var inputs = ReadList(reader, () => new InputStatus(reader.ReadString(), ReadAge(reader), States[reader.ReadByte()]));
        string[]? reasons = reader.BaseStream.Position < reader.BaseStream.Length ? ReadList(reader, reader.ReadString) : null;
        return new Forecast(site, issued, start, step, levels, ghi, powerKw, inputs) { HealthReasons = reasons };
    }

    private static void WriteSeries(BinaryWriter writer, ForecastSeries? series)
    {
        writer.Write(series is not null);
        if (series is null)
            return;
        float[][] rows = [.. series.Quantiles, series.Mean];
        float peak = rows.Max(row => row.DefaultIfEmpty().Max());
        writer.Write7BitEncodedInt(series.Mean.Length);
        writer.Write7BitEncodedInt(series.Abstentions);
        writer.Write(peak);
        int[] below = new int[series.Mean.Length];
        foreach (float[] row in rows)
        {
            int previousRise = 0;
            for (int step = 0; step < row.Length; step++)
            {
                int code = peak > 0 ? (int)Math.Round(row[step] * FullScale / peak) : 0;
                int rise = code - below[step];
                int difference = rise - previousRise;
                writer.Write7BitEncodedInt((difference << 1) ^ (difference >> 31));
                (below[step], previousRise) = (code, rise);
            }
        }
    }

    private static ForecastSeries? ReadSeries(BinaryReader reader, int levelCount)
    {
        if (!reader.ReadBoolean())
            return null;
        int stepCount = ReadCount(reader, bytesEach: levelCount + 1);
        int abstentions = reader.Read7BitEncodedInt();
        float peak = reader.ReadSingle();
        int[] codes = new int[stepCount];
        float[][] rows = new float[levelCount + 1][];
        for (int level = 0; level < rows.Length; level++)
        {
            rows[level] = new float[stepCount];
            int rise = 0;
            for (int step = 0; step < stepCount; step++)
            {
                int zigzag = reader.Read7BitEncodedInt();
                rise += (zigzag >>> 1) ^ -(zigzag & 1);
                codes[step] += rise;
                rows[level][step] = (float)(codes[step] / FullScale * peak);
            }
        }
        return new ForecastSeries(rows[^1], rows[..^1]) { Abstentions = abstentions };
    }

    private static TimeSpan? ReadAge(BinaryReader reader) =>
        reader.ReadDouble() is var ageMs and not double.NaN ? TimeSpan.FromMilliseconds(ageMs) : null;

    private static T[] ReadList<T>(BinaryReader reader, Func<T> readItem) =>
        [.. Enumerable.Range(0, ReadCount(reader, bytesEach: 1)).Select(_ => readItem())];

    /// <summary>Deflate has no checksum, so a count is believed only if the body has room for so many.</summary>
    private static int ReadCount(BinaryReader reader, int bytesEach) =>
        reader.Read7BitEncodedInt() is >= 0 and var count && (long)count * bytesEach <= reader.BaseStream.Length
            ? count
            : throw new EndOfStreamException();
}
