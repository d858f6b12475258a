namespace SolarEdge.Physics;

/// <summary>The inputs of <see cref="ClearSky.Bird"/>. The defaults describe a fairly clean rural sky at sea level.</summary>
/// <param name="ForwardScattering">The share of the light scattered by aerosols that carries on downwards.</param>
public sealed record BirdAtmosphere(
    double PressureHpa = Atmosphere.SeaLevelPressureHpa,
    double OzoneCm = 0.3,
    double PrecipitableWaterCm = 1.5,
    double AerosolDepth380Nm = 0.15,
    double AerosolDepth500Nm = 0.1,
    double ForwardScattering = 0.85,
    double Albedo = 0.2);
