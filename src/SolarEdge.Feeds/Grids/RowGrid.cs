namespace SolarEdge.Feeds.Grids;

/// <summary>Rows of latitude, each with its own number of evenly spaced points, as in a reduced Gaussian grid.</summary>
internal sealed class RowGrid : Grid
{
    private readonly List<(int Start, int Count, double FirstDeg, double StepDeg)> _rows = [];
    private readonly Axis _latitudes;

    /// <summary>From the coordinates of every point, row after row, eastwards.</summary>
    public RowGrid(double[] latitudesDeg, double[] longitudesDeg)
    {
        for (int start = 0, end; start < latitudesDeg.Length; start = end)
        {
            end = start + 1;
            while (end < latitudesDeg.Length && latitudesDeg[end] == latitudesDeg[start])
                end++;
            double spanDeg = (longitudesDeg[end - 1] - longitudesDeg[start] + 720) % 360;
            _rows.Add((start, end - start, longitudesDeg[start], spanDeg / Math.Max(1, end - start - 1)));
        }
        _latitudes = new Axis([.. _rows.Select(row => latitudesDeg[row.Start])]);
    }

    public override double SpacingDeg => _latitudes.Spacing;

    public override Stencil? Locate(double latitudeDeg, double longitudeDeg) =>
        _latitudes.Bracket(latitudeDeg) is var (row, next, up)
        && Within(row, longitudeDeg) is var (a, b, towardsB) && Within(next, longitudeDeg) is var (c, d, towardsD)
            ? new(a, b, c, d, towardsB, towardsD, (float)up)
            : null;

    private (int, int, float)? Within(int row, double longitudeDeg)
    {
        var (start, count, firstDeg, stepDeg) = _rows[row];
        double at = (longitudeDeg - firstDeg + 720) % 360 / stepDeg;
        bool closed = (count + 0.5) * stepDeg > 360;
        if (!(at <= count - 1) && !closed)
            return null;
        int first = Math.Min((int)at, count - 1);
        return (start + first, start + ((first + 1) % count), (float)(at - first));
    }
}
