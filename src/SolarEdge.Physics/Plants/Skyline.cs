namespace SolarEdge.Physics.Plants;

/// <summary>A horizon profile, joined by straight lines all the way round, and the light that it hides.</summary>
internal sealed class Skyline
{
    private const double SunDiameterDeg = 0.53;
    private const int Sectors = 72;
    private const int Bands = 4;

    private readonly HorizonPoint[] _points;
    private readonly (Direction Centre, double SolidAngleSr)[] _hiddenPatches;

    public Skyline(IReadOnlyList<HorizonPoint> points)
    {
        HorizonPoint[] sorted = points
            .Select(point => point with { AzimuthDeg = Degrees.Wrap(point.AzimuthDeg) })
            .OrderBy(point => point.AzimuthDeg)
            .ToArray();
        if (sorted.Length == 0)
            sorted = [default];

        // Repeating each end beyond the other closes the profile across north.
        _points =
        [
            sorted[^1] with { AzimuthDeg = sorted[^1].AzimuthDeg - 360 },
            .. sorted,
            sorted[0] with { AzimuthDeg = sorted[0].AzimuthDeg + 360 },
        ];
        _hiddenPatches = [.. HiddenPatches()];
    }

    public double ElevationDeg(double azimuthDeg)
    {
        double wrappedDeg = Degrees.Wrap(azimuthDeg);
        int next = 1;
        while (next < _points.Length - 1 && _points[next].AzimuthDeg <= wrappedDeg)
            next++;
        HorizonPoint left = _points[next - 1], right = _points[next];
        double share = (wrappedDeg - left.AzimuthDeg) / (right.AzimuthDeg - left.AzimuthDeg);
        return double.Lerp(left.ElevationDeg, right.ElevationDeg, share);
    }

    /// <summary>The share of the sun's disc that is above the skyline, taken as linear in its height.</summary>
    public double VisibleSunFraction(in SunPosition sun) =>
        Math.Clamp(0.5 + (90 - sun.ApparentZenithDeg - ElevationDeg(sun.AzimuthDeg)) / SunDiameterDeg, 0, 1);

    /// <summary>The view factor from a surface to the part of the sky that the skyline hides.</summary>
    public double HiddenSkyView(in Direction normal)
    {
        double projectedSr = 0;
        foreach (var (centre, solidAngleSr) in _hiddenPatches)
            projectedSr += solidAngleSr * Math.Max(0, normal.CosAngleTo(centre));
        return projectedSr / Math.PI;
    }

    private IEnumerable<(Direction, double)> HiddenPatches()
    {
        for (int sector = 0; sector < Sectors; sector++)
        {
            double azimuthDeg = (sector + 0.5) * 360 / Sectors;
            double bandDeg = ElevationDeg(azimuthDeg) / Bands;
            if (bandDeg <= 0)
                continue;
            for (int band = 0; band < Bands; band++)
            {
                double solidAngleSr = Math.Tau / Sectors * (Degrees.Sin((band + 1) * bandDeg) - Degrees.Sin(band * bandDeg));
                yield return (Direction.From(90 - (band + 0.5) * bandDeg, azimuthDeg), solidAngleSr);
            }
        }
    }
}
