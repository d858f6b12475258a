namespace SolarEdge.Feeds.NetCdf;

/// <summary>The smallest rectangle of a field that holds the points in use, so that the rest need not be read.</summary>
internal sealed class Box
{
    private readonly int _columns, _top = int.MaxValue, _left = int.MaxValue, _bottom = -1, _right = -1;

    /// <param name="points">Places in the whole field; negative ones are passed over.</param>
    public Box(IEnumerable<int> points, int columns)
    {
        _columns = columns;
        foreach (var (row, column) in points.Where(point => point >= 0).Select(point => Math.DivRem(point, columns)))
        {
            (_top, _bottom) = (Math.Min(_top, row), Math.Max(_bottom, row));
            (_left, _right) = (Math.Min(_left, column), Math.Max(_right, column));
        }
    }

    /// <summary>Reads the rectangle, and gives its values by their places in the whole field.</summary>
    /// <param name="leading">An index for each dimension before the last two.</param>
    public Func<int, double> Read(NetCdfFile file, Variable variable, params int[] leading)
    {
        if (_bottom < 0)
            return _ => double.NaN;
        int width = _right - _left + 1;
        double[] values = file.Read(variable, [.. leading, _top, _left], [.. leading.Select(_ => 1), _bottom - _top + 1, width]);
        return point => point < 0 ? double.NaN : values[(((point / _columns) - _top) * width) + (point % _columns) - _left];
    }
}
