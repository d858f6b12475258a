namespace SolarEdge.Forecasting.Dispatch;

/// <summary>What a battery can buy and sell within one step, as slices of stored energy.</summary>
internal static class Trades
{
    public const int MaxCount = 5;

    /// <summary>Lists the slices from the fullest charge to the deepest discharge, by falling worth.</summary>
    /// <param name="netKw">The load less the sun.</param>
    /// <param name="excessPrice">Of a kWh above the import limit.</param>
    /// <param name="chargeKwh">How much of the slices is charging.</param>
    public static ReadOnlySpan<Slice> List(
        DispatchSettings site, in StepTerms terms, double netKw, double excessPrice, Span<Slice> slices, out double chargeKwh)
    {
        var battery = site.Battery;
        double importKw = site.Grid.ImportKw, exportKw = terms.ExportLimitKw(site.Grid);
        double powerKw = -Math.Clamp((battery.GridCharging ? importKw : 0) - netKw, 0, battery.ChargeKw);
        double highestKw = Math.Clamp((battery.GridDischarging ? exportKw : 0) + netKw, 0, battery.DischargeKw);
        chargeKwh = battery.ChangeKwh(powerKw, terms.Hours);
        int count = 0;
        while (powerKw < highestKw)
        {
            var (untilKw, price) =
                powerKw < netKw - importKw ? (netKw - importKw, excessPrice)
                : powerKw < netKw ? (netKw, terms.ImportPrice)
                : powerKw < netKw + exportKw ? (netKw + exportKw, terms.ExportPrice)
                : (highestKw, 0);
            untilKw = Math.Min(untilKw, powerKw < 0 ? 0 : highestKw);
            var slice = new Slice(
                battery.ChangeKwh(powerKw, terms.Hours) - battery.ChangeKwh(untilKw, terms.Hours),
                powerKw < 0 ? price / battery.ChargeEfficiency : (price - battery.WearCost) * battery.DischargeEfficiency);
            // A negative import price, or an export price above it, makes the worth rise. Pooling gives the convex hull.
            while (count > 0 && slices[count - 1].Worth < slice.Worth)
            {
                var before = slices[--count];
                double kwh = before.Kwh + slice.Kwh;
                slice = new(kwh, (before.Kwh * before.Worth + slice.Kwh * slice.Worth) / kwh);
            }
            if (slice.Kwh > 0)
                slices[count++] = slice;
            powerKw = untilKw;
        }
        return slices[..count];
    }
}
