namespace SolarEdge.Feeds.Grids;

/// <summary>The coordinates along one side of a grid, rising or falling.</summary>
internal sealed class Axis
{
    /// <summary>Coordinates are stored rounded, so a point this close to a node, in cells, is on it.</summary>
    private const double OnNode = 2e-3;

    private readonly double[] _rising;
    private readonly double _sign;
    private readonly bool _isLongitude;

    /// <param name="isLongitude">It repeats every 360°, and may jump by that where it crosses 0° or 180°.</param>
    public Axis(ReadOnlySpan<double> coordinates, bool isLongitude = false)
    {
        _rising = coordinates.ToArray();
        _isLongitude = isLongitude;
        for (int i = 1; isLongitude && i < Count; i++)
            _rising[i] = _rising[i - 1] + Math.IEEERemainder(coordinates[i] - coordinates[i - 1], 360);
        _sign = _rising[^1] < _rising[0] ? -1 : 1;
        for (int i = 0; i < Count; i++)
            _rising[i] *= _sign;
    }

    public int Count => _rising.Length;

    public double Spacing => Count > 1 ? (_rising[^1] - _rising[0]) / (Count - 1) : 0;

    public bool IsOrdered => _rising.All(double.IsFinite) && _rising.Zip(_rising.Skip(1)).All(pair => pair.First < pair.Second);

    public double this[int index] => _sign * _rising[index];

    public static Axis Even(double first, double step, int count, bool isLongitude = false) =>
        new([.. Enumerable.Range(0, count).Select(i => first + (i * step))], isLongitude);

    /// <summary>The nodes on either side and the weight of the second; null outside.</summary>
    public (int First, int Second, double Weight)? Bracket(double coordinate)
    {
        double x = _sign * coordinate, slack = Count > 1 ? OnNode * Spacing : 1e-3;
        if (_isLongitude)
            x -= 360 * Math.Floor((x - _rising[0] + slack) / 360);
        if (x > _rising[^1] + slack)
        {
            double seam = _rising[0] + 360 - _rising[^1];
            return _isLongitude && seam < 1.5 * Spacing ? (Count - 1, 0, (x - _rising[^1]) / seam) : null;
        }
        if (!(x >= _rising[0] - slack))
            return null;
        if (Count == 1)
            return (0, 0, 0);
        int found = Array.BinarySearch(_rising, x);
        int first = Math.Clamp(found >= 0 ? found : ~found - 1, 0, Count - 2);
        double weight = (x - _rising[first]) / (_rising[first + 1] - _rising[first]);
        return (first, first + 1, weight < OnNode ? 0 : weight > 1 - OnNode ? 1 : weight);
    }

    /// <summary>The coordinate of the nearest node, in the same turn of 360°; outside, the coordinate itself.</summary>
    public double Snap(double coordinate) => Bracket(coordinate) is var (first, second, weight)
        ? coordinate + Math.IEEERemainder(this[weight < 0.5 ? first : second] - coordinate, 360)
        : coordinate;
}
