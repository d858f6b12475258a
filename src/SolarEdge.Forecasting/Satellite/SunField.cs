using SolarEdge.Physics;

namespace SolarEdge.Forecasting.Satellite;

/// <summary>
/// The sun's height over each pixel of one image. What depends on it is computed at a few heights and interpolated, as a
/// clear-sky model for every pixel would cost more than all else that is done with a map.
/// </summary>
internal sealed class SunField
{
    private readonly int _nodes;
    private readonly float _lowest = 1;
    private readonly float _spacing;

    /// <param name="minCosZenith">Pixels under a lower sun are dark.</param>
    public SunField(MapWindow window, Location site, in SunPosition sun, double minCosZenith)
    {
        (double sinZenith, double up) = Math.SinCos(double.DegreesToRadians(sun.ZenithDeg));
        (double sinAzimuth, double cosAzimuth) = Math.SinCos(double.DegreesToRadians(sun.AzimuthDeg));
        (double sinSite, double cosSite) = Math.SinCos(double.DegreesToRadians(site.LatitudeDeg));
        double east = sinZenith * sinAzimuth, north = sinZenith * cosAzimuth;
        double polar = (north * cosSite) + (up * sinSite), meridional = (up * cosSite) - (north * sinSite);

        (double southDeg, _, double stepDeg, int rows, int columns) = window.Grid;
        Span<double> equatorial = stackalloc double[columns];
        for (int column = 0; column < columns; column++)
        {
            (double sin, double cos) = Math.SinCos(double.DegreesToRadians((column - window.SiteColumn) * stepDeg));
            equatorial[column] = (east * sin) + (meridional * cos);
        }

        CosZenith = new float[rows * columns];
        float highest = 0;
        for (int row = 0; row < rows; row++)
        {
            (double sin, double cos) = Math.SinCos(double.DegreesToRadians(southDeg + (row * stepDeg)));
            for (int column = 0; column < columns; column++)
            {
                float cosZenith = (float)((polar * sin) + (equatorial[column] * cos));
                CosZenith[(row * columns) + column] = cosZenith >= minCosZenith ? cosZenith : float.NaN;
                if (cosZenith >= minCosZenith)
                    (_lowest, highest) = (Math.Min(_lowest, cosZenith), Math.Max(highest, cosZenith));
            }
        }
        float range = Math.Max(highest - _lowest, 1e-4f);
        _nodes = 2 + (int)(range / 0.01f);
        _spacing = range / (_nodes - 1);
    }

    /// <summary>NaN in the dark.</summary>
    public float[] CosZenith { get; }

    /// <summary>A function of the solar zenith angle in degrees, at the heights that <see cref="At"/> reads.</summary>
    public T[] Tabulate<T>(Func<double, T> ofZenithDeg)
    {
        var table = new T[_nodes];
        for (int node = 0; node < _nodes; node++)
            table[node] = ofZenithDeg(double.RadiansToDegrees(Math.Acos(Math.Min(_lowest + (node * _spacing), 1))));
        return table;
    }

    /// <summary>A tabulated function at a pixel; NaN in the dark.</summary>
    public double At(double[] table, int pixel)
    {
        var nodes = Bracket.At((CosZenith[pixel] - _lowest) / _spacing, _nodes);
        return table[nodes.Lower] + (nodes.UpperShare * (table[nodes.Upper] - table[nodes.Lower]));
    }
}
