namespace SolarEdge.Physics;

/// <summary>How much air lies in the sun's path.</summary>
public static class Atmosphere
{
    public const double SeaLevelPressureHpa = 1013.25;

    /// <summary>Pressure over sea-level pressure in an isothermal atmosphere, with the scale height of the ESRA model.</summary>
    public static double PressureRatio(double altitudeM) => Math.Exp(-altitudeM / 8434.5);

    /// <summary>Relative air mass (Kasten and Young 1989): 1 overhead, and 38 at the horizon and below it.</summary>
    public static double RelativeAirMass(double apparentZenithDeg)
    {
        double zenithDeg = Math.Min(apparentZenithDeg, 90);
        return 1 / (Degrees.Cos(zenithDeg) + 0.50572 * Math.Pow(96.07995 - zenithDeg, -1.6364));
    }

    /// <summary>The share of the beam that crosses a cloudless sky, by Kasten's (1996) Rayleigh optical thickness.</summary>
    internal static double BeamTransmittance(double airMass, double linkeTurbidity)
    {
        double inverseThickness = airMass <= 20
            ? 6.6296 + airMass * (1.7513 + airMass * (-0.1202 + airMass * (0.0065 - 0.00013 * airMass)))
            : 10.4 + 0.718 * airMass;
        return Math.Exp(-0.8662 * linkeTurbidity * airMass / inverseThickness);
    }
}
