namespace SolarEdge.Formats;

/// <summary>
/// How many decimals of a forecast are written. Values are cut, not rounded, so they keep their order and none rises
/// over the inverter's limit.
/// </summary>
internal readonly record struct Precision(int Decimals)
{
    /// <summary>The float nearest to 4.6 lies just below it, and must not be cut to 4.599.</summary>
    private const double FloatTolerance = 1 + 1e-7;

    public long Scale { get; } = (long)Math.Pow(10, Decimals);

    /// <summary>Enough decimals to show values up to <paramref name="largest"/> to that many significant digits.</summary>
    public static Precision For(double largest, int digits) =>
        new(Math.Max(0, digits - 1 - (int)Math.Floor(Math.Log10(Math.Max(largest, 1)))));

    /// <summary>The value in units of its last decimal.</summary>
    public long Units(float value) => float.IsFinite(value)
        ? (long)((double)value * Scale * FloatTolerance)
        : throw new ArgumentOutOfRangeException(nameof(value), value, "A forecast must be finite.");

    public double Cut(float value) => (double)Units(value) / Scale;
}
