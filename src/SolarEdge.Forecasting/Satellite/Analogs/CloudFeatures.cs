namespace SolarEdge.Forecasting.Satellite.Analogs;

/// <summary>The four features of a map within a mask, each from 0 to 1 (Ayet and Tandeo 2018, section 3.3.1).</summary>
/// <param name="Fraction">The share of cells that are cloud.</param>
/// <param name="Spread">The share of the clouds' convex hull that is cloud.</param>
/// <param name="ClearIntensity">The mean cloud index of the other cells.</param>
/// <param name="CloudIntensity">The mean cloud index of the clouds.</param>
internal readonly record struct CloudFeatures(float Fraction, float Spread, float ClearIntensity, float CloudIntensity)
{
    private const int Bins = 64;

    /// <summary>Otsu's method splits any histogram, even a cloudless one. Nothing thinner than this is a cloud.</summary>
    private const float ThinnestCloud = 0.1f;

    /// <summary>Those of a map that lacks most of the mask. Their distance from any others is NaN.</summary>
    public static CloudFeatures Unknown { get; } = new(float.NaN, float.NaN, float.NaN, float.NaN);

    public bool IsKnown => !float.IsNaN(Fraction);

    public static CloudFeatures Of(in Frame frame, ReadOnlySpan<int> mask)
    {
        Span<int> histogram = stackalloc int[Bins];
        int present = 0;
        foreach (int cell in mask)
        {
            if (frame.Cells[cell] == Frame.Missing)
                continue;
            histogram[BinOf(Frame.Cloud(frame.Cells[cell]))]++;
            present++;
        }
        if (2 * present < mask.Length || present == 0)
            return Unknown;

        int threshold = Math.Max(OtsuThreshold(histogram), BinOf(ThinnestCloud)), clouds = 0;
        float cloudSum = 0, clearSum = 0;
        Span<bool> isCloud = stackalloc bool[Frame.CellCount];
        foreach (int cell in mask)
        {
            if (frame.Cells[cell] == Frame.Missing)
                continue;
            float cloud = Frame.Cloud(frame.Cells[cell]);
            isCloud[cell] = BinOf(cloud) >= threshold;
            clouds += isCloud[cell] ? 1 : 0;
            (isCloud[cell] ? ref cloudSum : ref clearSum) += cloud;
        }
        float mean = (cloudSum + clearSum) / present;
        return new(
            (float)clouds / present,
            clouds == 0 ? 0 : (float)clouds / CellsInHull(frame, mask, isCloud),
            clouds == present ? mean : clearSum / (present - clouds),
            clouds == 0 ? mean : cloudSum / clouds);
    }

    /// <summary>The upper class's first bin, by the greatest variance between classes (Otsu 1979); 0 for one class.</summary>
    public static int OtsuThreshold(ReadOnlySpan<int> histogram)
    {
        double count = 0, sum = 0, countBelow = 0, sumBelow = 0, greatest = 0;
        for (int bin = 0; bin < histogram.Length; bin++)
            (count, sum) = (count + histogram[bin], sum + (bin * histogram[bin]));
        int threshold = 0;
        for (int bin = 0; bin < histogram.Length - 1; bin++)
        {
            (countBelow, sumBelow) = (countBelow + histogram[bin], sumBelow + (bin * histogram[bin]));
            if (histogram[bin] == 0 || countBelow == count)
                continue;
            double gap = (sum * countBelow) - (sumBelow * count), between = gap * gap / (countBelow * (count - countBelow));
            if (between > greatest)
                (greatest, threshold) = (between, bin + 1);
        }
        return threshold;
    }

    public float SquaredDistance(in CloudFeatures other) =>
        Square(Fraction - other.Fraction) + Square(Spread - other.Spread)
        + Square(ClearIntensity - other.ClearIntensity) + Square(CloudIntensity - other.CloudIntensity);

    private static float Square(float value) => value * value;

    private static int BinOf(float cloud) => Math.Min((int)(cloud * Bins), Bins - 1);

    private static int CellsInHull(in Frame frame, ReadOnlySpan<int> mask, ReadOnlySpan<bool> isCloud)
    {
        Span<bool> inside = stackalloc bool[Frame.CellCount];
        ConvexHull.Fill(isCloud, Frame.Side, inside);
        int count = 0;
        foreach (int cell in mask)
            count += inside[cell] && frame.Cells[cell] != Frame.Missing ? 1 : 0;
        return count;
    }
}
