namespace SolarEdge.Forecasting.Dispatch.Replays;

/// <summary>The modes of a hybrid inverter, which know the tariff and the meter but no forecast.</summary>
internal static class InverterRules
{
    /// <summary>Each rule's name, and its targets by step.</summary>
    public static (string Name, Func<int, Targets> At)[] For(Battery battery, StepTerms[] terms, int stepsPerDay)
    {
        Band empty = new(0, 0), full = new(battery.UsableKwh, battery.UsableKwh), rest = new(0, battery.UsableKwh);
        return
        [
            ("self-consumption", _ => new(empty, full, full)),
            ("feed-in-first", _ => new(empty, battery.GridDischarging ? empty : rest, full)),
            ("time-of-use-half", step => TimeOfUse(step, 0.5)),
            ("time-of-use-full", step => TimeOfUse(step, 1)),
        ];

        // Self-consumption, but it buys while imports are at their cheapest and sells while exports pay most, if it may.
        Targets TimeOfUse(int step, double share) => new(
            IsLowest(step, other => other.ImportPrice) ? rest with { ChargeToKwh = share * battery.UsableKwh } : empty,
            battery.GridDischarging && IsLowest(step, other => -other.ExportPrice) ? empty : full,
            full);

        bool IsLowest(int step, Func<StepTerms, double> price)
        {
            var day = new ArraySegment<StepTerms>(terms, step, Math.Min(stepsPerDay, terms.Length - step));
            return price(terms[step]) <= day.Min(price) && price(terms[step]) < day.Max(price);
        }
    }
}
