namespace SolarEdge.Physics;

/// <summary>A place on Earth. North and east are positive.</summary>
public sealed record Location(double LatitudeDeg, double LongitudeDeg, double AltitudeM = 0);
