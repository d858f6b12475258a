namespace SolarEdge.Physics.Plants;

internal static class CellTemperature
{
    /// <summary>
    /// The Sandia model (King, Boyson and Kratochvil 2004) for glass and polymer modules on an open rack, in steady state.
    /// It takes the wind at 10 m, as weather models give it.
    /// </summary>
    /// <returns>How far the cells are above the air, in kelvin for each W/m² on the plane of the array.</returns>
    public static double RiseKPerWm2(double windSpeedMs) => Math.Exp(-3.56 - 0.075 * windSpeedMs) + 3.0 / 1000;
}
