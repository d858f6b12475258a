namespace SolarEdge.Forecasting.Dispatch;

/// <summary>At one price, the battery charges up to the first level and discharges down to the second, in stored kWh.</summary>
internal readonly record struct Band(double ChargeToKwh, double DischargeToKwh)
{
    public double PowerKw(Battery battery, double storedKwh, double hours) =>
        storedKwh < ChargeToKwh
            ? -double.MinNative(battery.ChargeKw, (ChargeToKwh - storedKwh) / (battery.ChargeEfficiency * hours))
            : storedKwh > DischargeToKwh
                ? double.MinNative(battery.DischargeKw, (storedKwh - DischargeToKwh) * battery.DischargeEfficiency / hours)
                : 0;
}

/// <summary>The levels to aim for in one step, according to what the last kW at the meter is doing.</summary>
internal readonly record struct Targets(Band Importing, Band Exporting, Band Curtailing)
{
    /// <summary>Where the worth of stored energy crosses each price. A tie goes to self-consumption.</summary>
    public static Targets Of(ValueCurve worth, Battery battery, in StepTerms terms, double tolerance)
    {
        return new(At(terms.ImportPrice, tolerance), At(Math.Max(terms.ExportPrice, 0), -tolerance), At(0, -tolerance));

        Band At(double price, double margin) => new(
            worth.EnergyWorthMoreThan(price / battery.ChargeEfficiency + margin),
            worth.EnergyWorthMoreThan((price - battery.WearCost) * battery.DischargeEfficiency + margin));
    }

    /// <param name="expectedNetKw">The load less the sun. It matters only if exports pay more than imports cost.</param>
    public SetPoint SetPoint(DispatchSettings site, in StepTerms terms, double storedKwh, double expectedNetKw)
    {
        var battery = site.Battery;
        double maxKw = Importing.PowerKw(battery, storedKwh, terms.Hours);
        double minKw = Exporting.PowerKw(battery, storedKwh, terms.Hours);
        if (!battery.GridCharging)
            maxKw = double.MaxNative(maxKw, 0);
        if (!battery.GridDischarging)
            minKw = double.MinNative(minKw, 0);
        if (minKw > maxKw)
        {
            // Both sides of the meter beckon, and a step is spent on one: that on which more energy would move.
            minKw = maxKw = expectedNetKw < (minKw + maxKw) / 2 ? minKw : maxKw;
        }
        double lowestKw = double.MinNative(double.MinNative(Curtailing.PowerKw(battery, storedKwh, terms.Hours), minKw), 0);
        double highestKw = Math.Clamp(storedKwh * battery.DischargeEfficiency / terms.Hours, 0, battery.DischargeKw);
        return new(minKw, maxKw, lowestKw, highestKw, terms.ExportLimitKw(site.Grid), site.Grid.ImportKw);
    }
}
