namespace SolarEdge.Forecasting.Satellite.Analogs;

/// <summary>
/// The leading principal components, by a few power iterations each. A regression needs only the space that they span,
/// and for a few components this is far cheaper than a full decomposition.
/// </summary>
internal sealed class PrincipalComponents
{
    private const int Iterations = 4;

    private readonly float[] _mean;
    private readonly float[][] _axes;

    /// <param name="rows">Row after row. They are destroyed.</param>
    public PrincipalComponents(Span<float> rows, int width, int count)
    {
        _mean = new float[width];
        for (int at = 0; at < rows.Length; at += width)
            Vectors.AddScaled(_mean, rows.Slice(at, width), (float)width / rows.Length);
        for (int at = 0; at < rows.Length; at += width)
            Vectors.AddScaled(rows.Slice(at, width), _mean, -1);
        _axes = new float[count][];
        for (int i = 0; i < count; i++)
            _axes[i] = TakeLeadingAxis(rows, width);
    }

    /// <summary>Scores are divided by the root of the width, so that they do not grow with it.</summary>
    public void Project(ReadOnlySpan<float> row, Span<float> scores)
    {
        Span<float> centred = stackalloc float[row.Length];
        row.CopyTo(centred);
        Vectors.AddScaled(centred, _mean, -1);
        for (int i = 0; i < _axes.Length; i++)
            scores[i] = Vectors.Dot(centred, _axes[i]) / MathF.Sqrt(row.Length);
    }

    /// <summary>Removes the axis from the rows. It is zero when they hold nothing but rounding.</summary>
    private static float[] TakeLeadingAxis(Span<float> rows, int width)
    {
        var axis = new float[width];
        float longest = 1e-6f;
        for (int at = 0; at < rows.Length; at += width)
        {
            Span<float> row = rows.Slice(at, width);
            if (Vectors.Dot(row, row) is var length && length > longest)
            {
                longest = length;
                row.CopyTo(axis);
            }
        }
        Span<float> next = stackalloc float[width];
        for (int i = 0; i < Iterations; i++)
        {
            next.Clear();
            for (int at = 0; at < rows.Length; at += width)
                Vectors.AddScaled(next, rows.Slice(at, width), Vectors.Dot(rows.Slice(at, width), axis));
            Array.Clear(axis);
            if (Vectors.Dot(next, next) is > 0 and var square)
                Vectors.AddScaled(axis, next, 1 / MathF.Sqrt(square));
        }
        for (int at = 0; at < rows.Length; at += width)
            Vectors.AddScaled(rows.Slice(at, width), axis, -Vectors.Dot(rows.Slice(at, width), axis));
        return axis;
    }
}
