namespace SolarEdge.Physics.Plants;

/// <summary>Where an array points, fixed or tracking, and what it sees from there.</summary>
internal sealed class Mount
{
    private readonly Skyline _skyline;
    private readonly double _albedo;
    private readonly ITracking? _tracking;
    private readonly Direction _fixedNormal;
    private readonly ArrayExposure _fixedDiffuse;

    public Mount(PvArray array, Skyline skyline)
    {
        _skyline = skyline;
        _albedo = array.Albedo;
        _tracking = array.Tracker is not { } tracker ? null
            : tracker.HasTwoAxes ? new TwoAxisField(tracker) : new TrackerAxis(tracker);
        _fixedNormal = Direction.From(array.TiltDeg, array.AzimuthDeg);
        _fixedDiffuse = DiffuseExposure(_fixedNormal);
    }

    public ArrayExposure ExposureTo(in Direction sun)
    {
        if (_tracking is null)
            return WithSun(_fixedDiffuse, sun.CosAngleTo(_fixedNormal), sunlit: 1);

        var (normal, sunlit) = _tracking.Follow(sun);
        return WithSun(DiffuseExposure(normal), sun.CosAngleTo(normal), sunlit);
    }

    private static ArrayExposure WithSun(in ArrayExposure diffuse, double cosIncidence, double sunlit)
    {
        double sunward = sunlit * Math.Max(0, cosIncidence);
        return new(
            diffuse.Incident with { Sunward = sunward },
            diffuse.Effective with { Sunward = sunward * IncidenceLoss.BeamModifier(cosIncidence) });
    }

    private ArrayExposure DiffuseExposure(in Direction normal)
    {
        double tiltDeg = normal.ZenithDeg;
        double openSky = (1 + normal.Up) / 2;
        double sky = Math.Max(0, openSky - _skyline.HiddenSkyView(normal));
        double horizonBand = sky > 0 ? Degrees.Sin(tiltDeg) * sky / openSky : 0;
        double ground = _albedo * (1 - openSky);
        double skyModifier = IncidenceLoss.SkyModifier(tiltDeg);
        return new(
            new Exposure(0, sky, horizonBand, ground),
            new Exposure(0, sky * skyModifier, horizonBand * skyModifier, ground * IncidenceLoss.GroundModifier(tiltDeg)));
    }
}
