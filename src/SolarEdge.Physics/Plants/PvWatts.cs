namespace SolarEdge.Physics.Plants;

/// <summary>The module and inverter models of PVWatts version 5 (Dobos 2014).</summary>
internal static class PvWatts
{
    private const double ReferenceEfficiency = 0.9637;

    /// <summary>DC power after the array's losses, from the light that reaches the cells.</summary>
    public static double DcPowerKw(PvArray array, double effectiveWm2, double tempCellC)
    {
        double thermal = Math.Max(0, 1 + array.TemperatureCoefficientPerK * (tempCellC - 25));
        return array.DcKw * effectiveWm2 / 1000 * thermal * (1 - array.Losses);
    }

    /// <summary>AC power by a typical part-load curve: nothing below 0.6 % of the rated input, and clipped above it.</summary>
    public static double AcPowerKw(Inverter inverter, double dcPowerKw)
    {
        double ratedDcKw = inverter.AcKw / inverter.Efficiency;
        if (dcPowerKw >= ratedDcKw)
            return inverter.AcKw;

        double load = dcPowerKw / ratedDcKw;
        double acPowerKw = inverter.AcKw / ReferenceEfficiency * (-0.0059 + load * (0.9858 - 0.0162 * load));
        return Math.Max(0, Math.Min(acPowerKw, Math.Min(dcPowerKw, inverter.AcKw)));
    }
}
