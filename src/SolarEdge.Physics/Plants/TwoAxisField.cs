namespace SolarEdge.Physics.Plants;

/// <summary>
/// Trackers that turn to the sun's azimuth and tilt to its zenith angle. They are square tables on a level square grid that
/// runs north and east. All are parallel, so a neighbour's shadow is the table's own outline, shifted sideways and down.
/// </summary>
internal sealed class TwoAxisField(Tracker tracker) : ITracking
{
    /// <summary>The rings of neighbours whose shadows are traced.</summary>
    private const int Rings = 4;

    public (Direction Normal, double SunlitFraction) Follow(in Direction sun)
    {
        if (sun.Up <= 0)
            return (new(0, 0, 1), 0);
        var normal = Direction.From(Math.Min(sun.ZenithDeg, tracker.MaxAngleDeg), sun.AzimuthDeg);
        if (tracker.StandsAlone)
            return (normal, 1);

        double dropPerDistance = sun.Up / sun.CosAngleTo(normal);
        double traced = 1 - ShadedFraction(sun.AzimuthDeg, dropPerDistance);
        // Farther trackers matter at low sun, where the field can catch no more light than falls on its ground.
        return (normal, Math.Min(traced, dropPerDistance / tracker.GroundCoverageRatio));
    }

    /// <summary>Lengths are in table widths. Every shadow stands on the lower edge, and touches one side.</summary>
    private double ShadedFraction(double azimuthDeg, double dropPerDistance)
    {
        double pitch = 1 / Math.Sqrt(tracker.GroundCoverageRatio);
        var (sin, cos) = Degrees.SinCos(azimuthDeg);
        List<(double Shift, double Height)> shadows = [];
        for (int east = -Rings; east <= Rings; east++)
        {
            for (int north = -Rings; north <= Rings; north++)
            {
                double ahead = pitch * (east * sin + north * cos), shift = pitch * (east * cos - north * sin);
                if (ahead > 0 && Math.Abs(shift) < 1 && ahead * dropPerDistance < 1)
                    shadows.Add((shift, 1 - ahead * dropPerDistance));
            }
        }

        // From the highest down, each adds the strip that those before it left free.
        shadows.Sort((one, other) => other.Height.CompareTo(one.Height));
        double freeFrom = 0, freeTo = 1, shaded = 0;
        foreach (var (shift, height) in shadows)
        {
            double free = freeTo - freeFrom;
            if (shift > 0)
                freeTo = Math.Clamp(shift, freeFrom, freeTo);
            else
                freeFrom = Math.Clamp(1 + shift, freeFrom, freeTo);
            shaded += height * (free - (freeTo - freeFrom));
        }
        return shaded;
    }
}
