namespace SolarEdge.Forecasting.Dispatch;

/// <summary>
/// What the battery should do, whatever the sun does within the step: hold the meter at zero with a power from
/// <paramref name="MinKw"/> to <paramref name="MaxKw"/>, and leave that band only to keep the grid's limits.
/// Power is positive when the battery discharges.
/// </summary>
/// <param name="LowestKw">How far it may go below the band, to take what would be curtailed.</param>
/// <param name="HighestKw">How far it may go above the band, to keep the import limit.</param>
/// <param name="ExportLimitKw">Zero while the export price is negative; infinite if there is none.</param>
/// <param name="ImportLimitKw">Infinite if there is none.</param>
public readonly record struct SetPoint(
    double MinKw, double MaxKw, double LowestKw, double HighestKw, double ExportLimitKw, double ImportLimitKw)
{
    /// <summary>The battery's power, given the load less the available sun.</summary>
    public double PowerKw(double netLoadKw)
    {
        double powerKw = Math.Clamp(netLoadKw, MinKw, MaxKw);
        if (powerKw > netLoadKw + ExportLimitKw)
            return Math.Max(netLoadKw + ExportLimitKw, LowestKw);
        return powerKw < netLoadKw - ImportLimitKw ? Math.Min(netLoadKw - ImportLimitKw, HighestKw) : powerKw;
    }
}
