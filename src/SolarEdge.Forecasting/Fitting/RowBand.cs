using System.Runtime.Intrinsics;

namespace SolarEdge.Forecasting.Fitting;

/// <summary>The only rows that a fit can cross while its coefficients stay within a radius of a centre.</summary>
/// <param name="norms">The length of each row of the design.</param>
internal sealed class RowBand(OrthonormalDesign design, double[] outcomes, double[] norms)
{
    private readonly int[] _rows = new int[outcomes.Length];
    private int _count;

    public double[] Centre { get; } = new double[design.Rank];

    public double Radius { get; private set; }

    public ReadOnlySpan<int> Rows => _rows.AsSpan(0, _count);

    public void Clear() => (_count, Radius) = (0, double.NegativeInfinity);

    public void Choose(double[] centre, double radius)
    {
        var (columns, rows, y, lengths) = (design.Columns, _rows, outcomes, norms);
        int count = 0, row = 0;
        for (; row + 1 < rows.Length; row += 2)
        {
            var residuals = Vector128.Create(y, row);
            for (int j = 0; j < columns.Length; j++)
                residuals -= Vector128.Create(columns[j], row) * centre[j];
            var isNear = Vector128.LessThanOrEqual(Vector128.Abs(residuals), Vector128.Create(lengths, row) * radius);
            int lanes = (int)isNear.ExtractMostSignificantBits();
            rows[count] = row;
            count += lanes & 1;
            rows[count] = row + 1;
            count += lanes >> 1;
        }
        // An odd row out is always in: a row too many does no harm.
        if (row < rows.Length)
            rows[count++] = row;
        centre.CopyTo(Centre, 0);
        (_count, Radius) = (count, radius);
    }

    /// <summary>Chooses among the rows of another band alone.</summary>
    public void Narrow(RowBand wider, double[] centre, double radius)
    {
        var (columns, rows, y, lengths) = (design.Columns, _rows, outcomes, norms);
        int count = 0;
        foreach (int row in wider.Rows)
        {
            double residual = y[row];
            for (int j = 0; j < columns.Length; j++)
                residual -= columns[j][row] * centre[j];
            rows[count] = row;
            count += Math.Abs(residual) <= lengths[row] * radius ? 1 : 0;
        }
        centre.CopyTo(Centre, 0);
        (_count, Radius) = (count, radius);
    }
}
