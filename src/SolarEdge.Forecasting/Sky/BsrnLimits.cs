namespace SolarEdge.Forecasting.Sky;

/// <summary>The BSRN's upper limits of irradiance (Long and Dutton 2002).</summary>
internal static class BsrnLimits
{
    /// <summary>S₀ cos(z)^1.2, to which the limits of GHI and DHI are in proportion.</summary>
    public static double BaseWm2(double normalWm2, double cosZenith) => normalWm2 * Math.Pow(Math.Max(cosZenith, 0), 1.2);

    /// <summary>The physically possible and the extremely rare; NaN for a variable without such limits.</summary>
    /// <param name="normalWm2">Facing the sun, above the atmosphere.</param>
    public static (double PossibleWm2, double RareWm2) Of(string variable, double baseWm2, double normalWm2, double cosZenith) =>
        variable switch
        {
            Variables.Ghi => OfGhi(baseWm2),
            Variables.Dhi => ((0.95 * baseWm2) + 50, (0.75 * baseWm2) + 30),
            // The added degree stands for refraction, and for the five-minute steps of the sun's table.
            Variables.Dni => (normalWm2, Math.Max((0.95 * normalWm2 * Math.Pow(Math.Max(cosZenith, 0) + 0.017, 0.2)) + 10, 500)),
            _ => (double.NaN, double.NaN),
        };

    public static (double PossibleWm2, double RareWm2) OfGhi(double baseWm2) => ((1.5 * baseWm2) + 100, (1.2 * baseWm2) + 50);
}
