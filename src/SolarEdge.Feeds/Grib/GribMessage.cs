using System.Text;

namespace SolarEdge.Feeds.Grib;

/// <summary>One field as ecCodes reads it. It holds the library's lock until it is disposed.</summary>
internal readonly ref struct GribMessage
{
    private const double Missing = -1e30;

    private readonly nint _handle;

    public GribMessage(ReadOnlySpan<byte> bytes)
    {
        EcCodes.Gate.Enter();
        EcCodes.TakeFailedAssertion();
        _handle = EcCodes.NewHandle(0, bytes, (nuint)bytes.Length);
        if (EcCodes.TakeFailedAssertion() || _handle == 0)
        {
            Dispose();
            throw Damaged("ecCodes cannot read its header");
        }
    }

    public static InputException Damaged(string how) => new($"A GRIB message is damaged: {how}.", "Fetch the file again.");

    public long? Optional(string key) => Succeeded(EcCodes.GetLong(_handle, key, out nint value)) ? value : null;

    public long Integer(string key) => Optional(key) ?? throw Unreadable(key);

    public bool Flag(string key) => Optional(key) == 1;

    public double Number(string key) => Succeeded(EcCodes.GetDouble(_handle, key, out double value)) && double.IsFinite(value)
        ? value
        : throw Unreadable(key);

    public string Text(string key)
    {
        Span<byte> text = stackalloc byte[1024];
        nuint length = (nuint)text.Length - 1;
        return Succeeded(EcCodes.GetString(_handle, key, text, ref length))
            ? Encoding.UTF8.GetString(text[..text.IndexOf((byte)0)])
            : throw Unreadable(key);
    }

    /// <summary>The field's start and end, in seconds after the run's time.</summary>
    public (long Start, long End) StepSeconds()
    {
        const int Minutes = 0;
        return Succeeded(EcCodes.SetLong(_handle, "stepUnits", Minutes))
            ? (60 * Integer("startStep"), 60 * Integer("endStep"))
            : throw Unreadable("step");
    }

    public int Size(string key) => Succeeded(EcCodes.GetSize(_handle, key, out nuint size)) && size <= GribChecks.MaxPoints
        ? (int)size
        : throw Unreadable(key);

    public double[] Numbers(string key)
    {
        double[] numbers = new double[Size(key)];
        Read(key, numbers);
        return numbers;
    }

    /// <summary>Decodes the field, in the order in which it is stored, with NaN for missing points.</summary>
    public void ReadValues(Span<double> values)
    {
        if (!Succeeded(EcCodes.SetDouble(_handle, "missingValue", Missing)) || Size("values") != values.Length)
            throw Damaged("its values do not fill its grid");
        Read("values", values);
        values.Replace(Missing, double.NaN);
    }

    public void Dispose()
    {
        if (_handle != 0)
            _ = EcCodes.DeleteHandle(_handle);
        EcCodes.Gate.Exit();
    }

    private static InputException Unreadable(string key) => Damaged($"ecCodes cannot read its {key}");

    private static bool Succeeded(int status) =>
        EcCodes.TakeFailedAssertion() ? throw Damaged("it contradicts itself") : status == 0;

    private void Read(string key, Span<double> numbers)
    {
        nuint length = (nuint)numbers.Length;
        if (!Succeeded(EcCodes.GetDoubles(_handle, key, numbers, ref length)) || length != (nuint)numbers.Length || length == 0)
            throw Unreadable(key);
    }
}
