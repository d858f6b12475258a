namespace SolarEdge.Forecasting.Predictors;

/// <summary>
/// A sample as numbers for the learned experts, one byte each, so that years of them fit in a gateway's memory. A
/// value is scaled to about ±1 and kept within ±4 in steps of 1/32; zero bytes are missing values.
/// </summary>
internal readonly struct PredictorRow(byte[] codes)
{
    public const int Width = 144;
    public const byte Missing = 0;

    /// <summary>The columns after the named ones hold whatever else this site's products offer.</summary>
    public static readonly int NamedCount = Enum.GetValues<Predictor>().Length;

    public byte[] Codes => codes;

    public static PredictorRow Empty() => new(new byte[Width]);

    /// <summary>A missing value reads as zero, the middle of the scale.</summary>
    public static float Decode(byte code) => code == Missing ? 0 : (code - 128) / 32f;

    public static bool IsLive(int column) => column >= (int)Predictor.Lead && column < NamedCount;

    public void Set(Predictor predictor, double value) => Set((int)predictor, value);

    public void Set(int column, double value) =>
        codes[column] = double.IsNaN(value) ? Missing : (byte)Math.Clamp(128.5 + (32 * value), 1, 255);

    /// <summary>A clear-sky index, from 0 to 1.5.</summary>
    public void SetIndex(Predictor predictor, double index) => Set(predictor, (index - 0.75) * 5.3);

    /// <summary>A difference of indices, finest near zero.</summary>
    public void SetDifference(Predictor predictor, double difference) => Set(predictor, Squash(10 * difference));

    /// <summary>A spread of indices, finest near zero, where it tells a clear sky from a hazy one.</summary>
    public void SetSpread(Predictor predictor, double spread) => Set(predictor, (8 * Math.Sqrt(spread)) - 2);

    /// <summary>Takes over the live columns that another row has. No column may be set in both.</summary>
    public void Merge(PredictorRow other)
    {
        for (int i = (int)Predictor.Lead; i < NamedCount; i++)
            codes[i] = Math.Max(codes[i], other.Codes[i]);
    }

    /// <summary>Keeps small values and draws large ones in, like the square root.</summary>
    public static double Squash(double value) => value / Math.Sqrt(1 + (0.5 * Math.Abs(value)));
}
