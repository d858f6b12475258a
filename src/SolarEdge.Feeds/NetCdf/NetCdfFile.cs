using System.Runtime.InteropServices;
using System.Text;
using SolarEdge.Feeds.Grids;

namespace SolarEdge.Feeds.NetCdf;

/// <summary>The external types of netCDF, by their numbers.</summary>
internal enum StoredType
{
    Byte = 1, Char, Short, Int, Float, Double, UnsignedByte, UnsignedShort, UnsignedInt, Long, UnsignedLong, String,
}

internal sealed record Variable(int Id, string Name, StoredType Type, string[] Dimensions, int[] Shape)
{
    public int Rank => Shape.Length;
}

/// <summary>An open netCDF file. Numbers are read as the CF conventions say: unpacked, with NaN for missing ones.</summary>
internal sealed class NetCdfFile : IDisposable
{
    private const int Hdf5FirstByte = 0x89;
    private const int MaxValues = 50_000_000;
    private const int MaxAttributeLength = 1 << 16;

    private readonly int _id;

    public NetCdfFile(PlainFile file)
    {
        using (var stream = file.OpenRead())
        {
            if (stream.ReadByte() == Hdf5FirstByte)
                Hdf5Trial.Check(file.Path);
            else
                ClassicHeader.Check(stream);
        }
        using var scope = LibNetCdf.Enter();
        Check(LibNetCdf.Open(file.Path, 0, out _id));
        try
        {
            Check(LibNetCdf.CountVariables(_id, out int count));
            Variables = [.. Enumerable.Range(0, count).Select(Describe)];
        }
        catch (InputException)
        {
            Dispose();
            throw;
        }
    }

    public IReadOnlyList<Variable> Variables { get; }

    public Variable? this[string? name] => Variables.FirstOrDefault(variable => variable.Name == name);

    /// <param name="variable">Null for an attribute of the file.</param>
    public string? Text(Variable? variable, string attribute)
    {
        using var scope = LibNetCdf.Enter();
        int id = variable?.Id ?? LibNetCdf.Global;
        if (LibNetCdf.DescribeAttribute(_id, id, attribute, out int type, out nuint length) != 0 || length > MaxAttributeLength)
            return null;
        if ((StoredType)type == StoredType.String && length == 1)
        {
            Check(LibNetCdf.GetAttributeString(_id, id, attribute, out nint pointer));
            string? text = Marshal.PtrToStringUTF8(pointer);
            Check(LibNetCdf.FreeStrings(1, ref pointer));
            return text?.Trim();
        }
        byte[] bytes = new byte[length + 1];
        return LibNetCdf.GetAttributeText(_id, id, attribute, bytes) == 0 ? Decode(bytes) : null;
    }

    /// <summary>Empty if the attribute is absent or is text.</summary>
    public double[] Numbers(Variable? variable, string attribute)
    {
        using var scope = LibNetCdf.Enter();
        int id = variable?.Id ?? LibNetCdf.Global;
        if (LibNetCdf.DescribeAttribute(_id, id, attribute, out _, out nuint length) != 0 || length > MaxAttributeLength)
            return [];
        double[] numbers = new double[length];
        return LibNetCdf.GetAttributeNumbers(_id, id, attribute, numbers) == 0 ? numbers : [];
    }

    public double? Number(Variable? variable, string attribute) => Numbers(variable, attribute) is [var first, ..] ? first : null;

    public double[] Read(Variable variable) => Read(variable, new int[variable.Rank], variable.Shape);

    public double[] Read(Variable variable, int[] start, int[] count)
    {
        double[] values = new double[Size(variable, count)];
        using (LibNetCdf.Enter())
            Check(values.Length == 0 ? 0 : LibNetCdf.GetNumbers(_id, variable.Id, Widen(start), Widen(count), values));
        Unpack(variable, values);
        return values;
    }

    /// <summary>The rows of a table of characters.</summary>
    public string[] ReadLines(Variable variable)
    {
        byte[] text = new byte[Size(variable, variable.Shape)];
        if (text.Length == 0)
            return [];
        using (LibNetCdf.Enter())
            Check(LibNetCdf.GetText(_id, variable.Id, new nuint[variable.Rank], Widen(variable.Shape), text));
        return [.. text.Chunk(variable.Shape[^1]).Select(Decode)];
    }

    public void Dispose()
    {
        using var scope = LibNetCdf.Enter();
        _ = LibNetCdf.Close(_id);
    }

    private static nuint[] Widen(int[] numbers) => Array.ConvertAll(numbers, number => (nuint)number);

    private static string Decode(byte[] text) => Encoding.UTF8.GetString(text).Split('\0')[0].Trim();

    private static int Size(Variable variable, int[] count) =>
        count.Aggregate(1.0, (size, length) => size * length) is <= MaxValues and var size
            ? (int)size
            : throw new InputException(
                $"{UserText.Quote(variable.Name)} has more than {MaxValues} values to read at once.",
                    "Cut the file to a region.");

    private static void Check(int status)
    {
        if (status != 0)
        {
            throw new InputException(
                $"The file is damaged or cut short ({Marshal.PtrToStringUTF8(LibNetCdf.ErrorText(status))}).", "Fetch it again.");
        }
    }

    private Variable Describe(int id)
    {
        byte[] name = new byte[LibNetCdf.MaxNameBytes], dimensionName = new byte[LibNetCdf.MaxNameBytes];
        int[] dimensions = new int[LibNetCdf.MaxDimensions];
        Check(LibNetCdf.DescribeVariable(_id, id, name, out int type, out int rank, dimensions, 0));
        var variable = new Variable(id, Decode(name), (StoredType)type, new string[rank], new int[rank]);
        for (int i = 0; i < rank; i++)
        {
            Check(LibNetCdf.DescribeDimension(_id, dimensions[i], dimensionName, out nuint length));
            (variable.Dimensions[i], variable.Shape[i]) = (Decode(dimensionName), (int)Math.Min(length, int.MaxValue));
        }
        return variable;
    }

    private void Unpack(Variable variable, double[] values)
    {
        double scale = Number(variable, "scale_factor") ?? 1, offset = Number(variable, "add_offset") ?? 0;
        // The classic format has no unsigned types, so an attribute says that signed ones stand for them.
        double wrap = Text(variable, "_Unsigned") is not "true" ? 0
            : variable.Type switch { StoredType.Byte => 256, StoredType.Short => 65536, _ => 0 };
        double[] missing = [Number(variable, "_FillValue") ?? DefaultFill(variable.Type), .. Numbers(variable, "missing_value")];
        if (variable.Type == StoredType.Float)
            missing = Array.ConvertAll(missing, value => (double)(float)value);
        double[] range = Numbers(variable, "valid_range") is [_, _] both ? both
            : [Number(variable, "valid_min") ?? double.NegativeInfinity,
                Number(variable, "valid_max") ?? double.PositiveInfinity];
        double low = range[0], high = range[1] < 0 ? range[1] + wrap : range[1];
        bool rangeIsUnpacked = variable.Type is not (StoredType.Float or StoredType.Double) && HasFloatRange(variable);
        for (int i = 0; i < values.Length; i++)
        {
            double stored = values[i] < 0 ? values[i] + wrap : values[i], value = (stored * scale) + offset;
            double ranged = rangeIsUnpacked ? value : stored;
            values[i] = ranged < low || ranged > high || missing.AsSpan().ContainsAny(values[i], stored) ? double.NaN : value;
        }
    }

    /// <summary>The range should have the packed type. Where it has the unpacked one, it is in unpacked units.</summary>
    private bool HasFloatRange(Variable variable)
    {
        using var scope = LibNetCdf.Enter();
        return IsFloat("valid_range") || IsFloat("valid_min") || IsFloat("valid_max");

        bool IsFloat(string attribute) => LibNetCdf.DescribeAttribute(_id, variable.Id, attribute, out int type, out _) == 0
            && (StoredType)type is StoredType.Float or StoredType.Double;
    }

    /// <summary>What the library leaves where nothing was written.</summary>
    private static double DefaultFill(StoredType type) => type switch
    {
        StoredType.Short => -32767,
        StoredType.UnsignedShort => ushort.MaxValue,
        StoredType.Int => -int.MaxValue,
        StoredType.UnsignedInt => uint.MaxValue,
        StoredType.Float or StoredType.Double => 9.9692099683868690e+36,
        _ => double.NaN,
    };
}
