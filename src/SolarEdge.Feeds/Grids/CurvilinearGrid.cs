using System.Numerics;
using SolarEdge.Physics;

namespace SolarEdge.Feeds.Grids;

/// <summary>Rows and columns of which only each point's coordinates are known, as in WRF's output.</summary>
internal sealed class CurvilinearGrid(int columns, int rows, double[] latitudesDeg, double[] longitudesDeg) : Grid
{
    private const int MaxIterations = 30;
    private const int SearchedPerSide = 40;
    private const double ToleranceInCells = 2e-3;

    /// <summary>The next place is usually beside the last, so the search starts there.</summary>
    private int _latest;

    public override double SpacingDeg { get; } = Spacing(columns, latitudesDeg, longitudesDeg);

    /// <summary>Inverts the bilinear map of each cell by Newton's method, which also leads from cell to cell.</summary>
    public override Stencil? Locate(double latitudeDeg, double longitudeDeg)
    {
        double cosLatitude = Degrees.Cos(latitudeDeg);
        if (!(Distance(_latest) < 3 * Math.Max(1, SpacingDeg)))
            _latest = Searched().MinBy(point => Distance(point) is var distance && double.IsNaN(distance) ? 360 : distance);
        double x = _latest % columns, y = _latest / columns;
        for (int iteration = 0; iteration < MaxIterations && double.IsFinite(x + y); iteration++)
        {
            int column = (int)Math.Clamp(x, 0, columns - 2), row = (int)Math.Clamp(y, 0, rows - 2);
            int first = (row * columns) + column;
            double u = Math.Clamp(x - column, 0, 1), v = Math.Clamp(y - row, 0, 1);
            var (a, b, c, d) = (Offset(first), Offset(first + 1), Offset(first + columns), Offset(first + columns + 1));
            var alongU = ((b - a) * (1 - v)) + ((d - c) * v);
            var alongV = ((c - a) * (1 - u)) + ((d - b) * u);
            var miss = a + ((c - a) * v) + (alongU * u);
            double du = -Cross(miss, alongV) / Cross(alongU, alongV), dv = -Cross(alongU, miss) / Cross(alongU, alongV);
            (x, y) = (column + u + du, row + v + dv);
            if (Math.Abs(du) + Math.Abs(dv) < ToleranceInCells)
            {
                (_latest, u, v) = (first, Math.Clamp(u + du, 0, 1), Math.Clamp(v + dv, 0, 1));
                return new(first, first + 1, first + columns, first + columns + 1, (float)u, (float)u, (float)v);
            }
        }
        return null;

        Complex Offset(int point) =>
            new(Math.IEEERemainder(longitudesDeg[point] - longitudeDeg, 360) * cosLatitude, latitudesDeg[point] - latitudeDeg);

        double Distance(int point) => Offset(point).Magnitude;
    }

    private static double Cross(Complex a, Complex b) => (a.Real * b.Imaginary) - (a.Imaginary * b.Real);

    private static double Spacing(int columns, double[] latitudesDeg, double[] longitudesDeg)
    {
        double[] sampled = [.. Enumerable.Range(0, 100).Select(i => (int)((long)i * (latitudesDeg.Length - columns) / 100))
            .Select(point => double.Hypot(
                latitudesDeg[point + columns] - latitudesDeg[point],
                Math.IEEERemainder(longitudesDeg[point + columns] - longitudesDeg[point], 360)
                    * Degrees.Cos(latitudesDeg[point])))
            .Where(double.IsFinite).Order()];
        return sampled.Length > 0 ? sampled[sampled.Length / 2] : 0;
    }

    private IEnumerable<int> Searched()
    {
        for (int row = 0; row < rows; row += 1 + (rows / SearchedPerSide))
        {
            for (int column = 0; column < columns; column += 1 + (columns / SearchedPerSide))
                yield return (row * columns) + column;
        }
    }
}
