namespace SolarEdge.Feeds.Grib;

/// <summary>
/// Checks that a message's counts agree with each other and with its bytes, since ecCodes reads and writes out of bounds
/// where they do not. Octets count from 1, as in the WMO's tables.
/// </summary>
internal static class GribChecks
{
    public const int MaxPoints = 50_000_000;

    private const int MaxBitsPerValue = 32;
    private const int VariesByRow = 0xffff;

    public static long Unsigned(ReadOnlySpan<byte> section, int octet, int count)
    {
        Require(octet - 1 + count <= section.Length, "a section is too short");
        long value = 0;
        foreach (byte next in section.Slice(octet - 1, count))
            value = (value << 8) | next;
        return value;
    }

    /// <summary>
    /// The length of a product section for a forecast, a member or a mean of members; null for other templates.
    /// </summary>
    public static int? ProductBytes(long template) =>
        template switch { 0 => 34, 1 => 37, 2 => 36, 8 => 58, 11 => 61, 12 => 60, _ => null };

    public static InputException UnreadGrid(string kind) => new(
        $"Its grid ({kind}) is not one that can be cut to a site.",
        "Fetch the regular latitude-longitude edition, or regrid the file with cdo.");

    public static void CheckEdition1(byte[] grid, byte[] bitmap, ReadOnlySpan<byte> data)
    {
        if (grid.Length == 0)
            throw UnreadGrid("known only by a number");
        long type = Unsigned(grid, 6, 1), columns = Unsigned(grid, 7, 2), rows = Unsigned(grid, 9, 2), points = columns * rows;
        int gridBytes = type switch { 0 or 4 or 5 => 32, 1 or 3 or 10 => 42, _ => throw UnreadGrid($"GRIB 1 type {type}") };
        int levels = grid[3], listAt = grid[4] + (4 * levels);
        Require(grid.Length >= gridBytes && (levels == 0 || listAt - 1 <= grid.Length), "its grid section is too short");
        if (columns == VariesByRow)
            points = RowSum(grid, listAt, 2, rows);
        if (type == 4)
            CheckGaussian(Unsigned(grid, 26, 2), rows);
        long count = CheckBitmap(points, bitmap.Length == 0 ? null : bitmap);
        Require(bitmap.Length == 0 || Unsigned(bitmap, 5, 2) == 0, "its bitmap is not included");
        if ((data[3] & 0xc0) != 0)
            throw UnreadPacking("second-order or spectral");
        Require(data[10] <= MaxBitsPerValue, "its values are too wide");
        Require(data[10] == 0 || ((8L * (data.Length - 11)) - (data[3] & 0x0f)) / data[10] == count, "it lacks values");
    }

    public static void CheckEdition2(byte[] grid, byte[] product, byte[] packing, byte[] bitmap, byte[] data)
    {
        const byte NoBitmap = 255;
        long points = Unsigned(grid, 7, 4), template = Unsigned(grid, 13, 2);
        int gridBytes = template switch
        {
            0 or 10 or 40 => 72,
            1 => 84,
            20 => 65,
            30 => 81,
            101 => throw UnreadGrid("unstructured, with its coordinates in another file"),
            _ => throw UnreadGrid($"GRIB 2 template {template}"),
        };
        long rows = Unsigned(grid, 35, 4);
        Require(grid.Length >= gridBytes && grid[10] <= 4, "its grid section is too short");
        Require(
            points == (grid[10] == 0 ? Unsigned(grid, 31, 4) * rows : RowSum(grid, gridBytes + 1, grid[10], rows)),
            "its rows do not add up to its points");
        if (template == 40)
            CheckGaussian(Unsigned(grid, 68, 4), rows);

        int productBytes = ProductBytes(Unsigned(product, 8, 2))!.Value;
        long timeRanges = productBytes > 50 ? Unsigned(product, productBytes - 16, 1) : 1;
        Require(
            timeRanges > 0 && product.Length >= productBytes + (12 * (timeRanges - 1)) + (4 * Unsigned(product, 6, 2)),
            "its product section is too short");
        Require(bitmap[5] is 0 or NoBitmap, "its bitmap is not included");
        long count = CheckBitmap(points, bitmap[5] == NoBitmap ? null : bitmap);
        Require(count == Unsigned(packing, 6, 4), "its values do not fill its grid");
        CheckPacking(packing, data.AsSpan(5), count);
    }

    private static void CheckGaussian(long parallels, long rows) =>
        Require(parallels is > 0 and <= 8000 && rows <= 2 * parallels, "its Gaussian grid is impossible");

    private static long RowSum(byte[] grid, int octet, int width, long rows)
    {
        long sum = 0;
        Require(octet > 0, "its list of rows is missing");
        for (int row = 0; row < rows; row++)
            sum += Unsigned(grid, octet + (row * width), width);
        return sum;
    }

    /// <summary>The number of points that have a value.</summary>
    private static long CheckBitmap(long points, byte[]? section)
    {
        Require(points is > 0 and <= MaxPoints, "its number of points is impossible");
        if (section is null)
            return points;
        Require(8L * (section.Length - 6) >= points, "its bitmap is too short");
        long count = 0;
        for (int point = 0; point < points; point += 8)
            count += int.PopCount(section[6 + (point / 8)] >> (int)Math.Max(0, point + 8 - points));
        return count;
    }

    private static void CheckPacking(byte[] packing, ReadOnlySpan<byte> data, long count)
    {
        const int Simple = 0, Complex = 2, Differenced = 3, Ieee = 4, Jpeg = 40, Png = 41, Ccsds = 42;
        long template = Unsigned(packing, 10, 2);
        if (template is not (Simple or Complex or Differenced or Ieee or Jpeg or Png or Ccsds))
            throw UnreadPacking($"template {template}");
        long bits = template == Ieee ? 32 * Unsigned(packing, 12, 1) : Unsigned(packing, 20, 1);
        Require(template == Ieee ? bits is 32 or 64 : bits <= MaxBitsPerValue, "its values are too wide");
        bool whole = template switch
        {
            Complex or Differenced => GroupsAddUp(packing, data, count, (int)bits, template == Differenced),
            _ when bits == 0 || count == 0 => true,
            Jpeg => Unsigned(data, 1, 4) == 0xff4fff51 && Unsigned(data, 9, 4) * Unsigned(data, 13, 4) == count
                && Unsigned(data, 17, 8) == 0 && Unsigned(data, 41, 2) == 1 && Unsigned(data, 43, 1) < 31
                && Unsigned(data, 44, 2) == 0x0101,
            Png => Unsigned(data, 17, 4) * Unsigned(data, 21, 4) == count && PngIsIntact(data, bits),
            Ccsds => Unsigned(packing, 23, 1) is 8 or 16 or 32 or 64 && Unsigned(packing, 24, 2) is > 0 and <= 4096,
            _ => count * bits <= 8L * data.Length,
        };
        Require(whole, "its packed values do not match their description");
    }

    /// <summary>Complex packing lists each group's reference, then each one's width, then each one's length.</summary>
    private static bool GroupsAddUp(byte[] packing, ReadOnlySpan<byte> data, long count, int bits, bool differenced)
    {
        long groups = Unsigned(packing, 32, 4), widthBits = Unsigned(packing, 37, 1), lengthBits = Unsigned(packing, 47, 1);
        long order = differenced ? Unsigned(packing, 48, 1) : 0, extraBytes = differenced ? Unsigned(packing, 49, 1) : 0;
        if (groups == 0)
            return bits == 0;
        long widthsAt = (order == 0 ? 0 : 8 * (order + 1) * extraBytes) + Padded(groups * bits);
        long lengthsAt = widthsAt + Padded(groups * widthBits), end = lengthsAt + Padded(groups * lengthBits), total = 0;
        if (groups > count || order > 2 || extraBytes > 4 || Math.Max(widthBits, lengthBits) > 32 || end > 8L * data.Length)
            return false;
        for (long group = 0; group < groups; group++)
        {
            long width = packing[35] + Bits(data, widthsAt + (group * widthBits), widthBits);
            long length = group == groups - 1
                ? Unsigned(packing, 43, 4)
                : Unsigned(packing, 38, 4) + (packing[41] * Bits(data, lengthsAt + (group * lengthBits), lengthBits));
            if (width > MaxBitsPerValue || length > count)
                return false;
            (total, end) = (total + length, end + (width * length));
        }
        return total == count && end <= 8L * data.Length;

        static long Padded(long bits) => (bits + 7) / 8 * 8;
    }

    /// <summary>libpng reports a wrong checksum on standard error.</summary>
    private static bool PngIsIntact(ReadOnlySpan<byte> png, long bits)
    {
        long channels = Unsigned(png, 26, 1) switch { 2 => 3, 6 => 4, _ => 1 };
        if (Unsigned(png, 1, 8) != unchecked((long)0x89504e470d0a1a0a) || (channels * png[24] + 7) / 8 != (bits + 7) / 8)
            return false;
        for (png = png[8..]; Unsigned(png, 1, 4) is var length && length + 12 <= png.Length; png = png[((int)length + 12)..])
        {
            uint crc = uint.MaxValue;
            foreach (byte next in png.Slice(4, (int)length + 4))
            {
                crc ^= next;
                for (int bit = 0; bit < 8; bit++)
                    crc = (crc >> 1) ^ ((crc & 1) * 0xedb88320);
            }
            if (~crc != Unsigned(png, (int)length + 9, 4))
                return false;
            if (png[4..].StartsWith("IEND"u8))
                return true;
        }
        return false;
    }

    private static long Bits(ReadOnlySpan<byte> data, long at, long count)
    {
        long value = 0;
        for (long bit = at; bit < at + count; bit++)
            value = (value << 1) + ((data[(int)(bit / 8)] >> (int)(7 - (bit % 8))) & 1);
        return value;
    }

    private static InputException UnreadPacking(string kind) =>
        new($"Its packing ({kind}) is not read.", "Repack the file: grib_set -r -s packingType=grid_simple IN OUT");

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
            throw GribMessage.Damaged(otherwise);
    }
}
