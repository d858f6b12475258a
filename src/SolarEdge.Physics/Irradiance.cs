namespace SolarEdge.Physics;

/// <summary>Global horizontal, direct normal and diffuse horizontal irradiance.</summary>
public readonly record struct Irradiance(double GhiWm2, double DniWm2, double DhiWm2);
