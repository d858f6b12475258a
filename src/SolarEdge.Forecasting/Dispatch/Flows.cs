namespace SolarEdge.Forecasting.Dispatch;

/// <summary>Where the power goes in one step. Plans and every policy of a replay share these physics.</summary>
/// <param name="Cost">Imports less exports, plus wear.</param>
internal readonly record struct Flows(double BatteryKw, double ImportKw, double ExportKw, double CurtailedKw, double Cost)
{
    public static Flows Of(Battery battery, in StepTerms terms, in SetPoint setPoint, double solarKw)
    {
        double netKw = terms.LoadKw - solarKw, batteryKw = setPoint.PowerKw(netKw);
        double importKw = double.MaxNative(netKw - batteryKw, 0), surplusKw = double.MaxNative(batteryKw - netKw, 0);
        double exportKw = double.MinNative(surplusKw, setPoint.ExportLimitKw);
        double perHour =
            importKw * terms.ImportPrice - exportKw * terms.ExportPrice + double.MaxNative(batteryKw, 0) * battery.WearCost;
        return new(batteryKw, importKw, exportKw, surplusKw - exportKw, perHour * terms.Hours);
    }
}
