namespace SolarEdge.Forecasting.Dispatch;

/// <summary>All that a battery plan needs to know of a site. Prices are per kWh, in any one currency.</summary>
public sealed record DispatchSettings(Battery Battery)
{
    public GridLimits Grid { get; init; } = new();

    /// <summary>The zone of the timetables.</summary>
    public TimeZoneInfo TimeZone { get; init; } = TimeZoneInfo.Utc;

    public Timetable LoadKw { get; init; } = new(0);

    /// <summary>Without a tariff, a kWh bought counts 1 and a kWh sold a quarter, which asks for self-consumption.</summary>
    public Timetable ImportPrice { get; init; } = new(1);

    public Timetable ExportPrice { get; init; } = new(0.25);

    /// <summary>Null if none was named.</summary>
    public string? Currency { get; init; }

    /// <summary>The probability with which <see cref="NightCharge"/> lasts.</summary>
    public double Confidence { get; init; } = 0.9;

    /// <summary>The load and prices of consecutive steps: live where they are known, and else from the timetables.</summary>
    public StepTerms[] Terms(DateTimeOffset start, TimeSpan step, int count, LiveValues? live = null)
    {
        var terms = new StepTerms[count];
        for (int i = 0; i < count; i++)
        {
            var from = start + i * step;
            terms[i] = new(
                step.TotalHours, Value(live?.LoadKw, LoadKw), Value(live?.ImportPrice, ImportPrice),
                Value(live?.ExportPrice, ExportPrice));

            double Value(IReadOnlyList<double>? known, Timetable usual) =>
                i < known?.Count && double.IsFinite(known[i]) ? known[i] : usual.Mean(from, step, TimeZone);
        }
        return terms;
    }
}

/// <summary>A battery's limits. Powers are on the AC side, and each efficiency is one way.</summary>
public sealed record Battery(double CapacityKwh, double ChargeKw, double DischargeKw)
{
    public double ChargeEfficiency { get; init; } = 0.95;

    public double DischargeEfficiency { get; init; } = 0.95;

    public double MinSocPercent { get; init; } = 5;

    public double MaxSocPercent { get; init; } = 100;

    /// <summary>Kept for a power cut, on top of <see cref="MinSocPercent"/>.</summary>
    public double ReservePercent { get; init; }

    /// <summary>The price of wear, per kWh delivered.</summary>
    public double WearCost { get; init; }

    /// <summary>Whether it may charge with more than the surplus.</summary>
    public bool GridCharging { get; init; }

    /// <summary>Whether it may deliver more than the site lacks.</summary>
    public bool GridDischarging { get; init; }

    /// <summary>The charge that a plan may use. Within a plan, stored energy is counted from the reserve up.</summary>
    public double UsableKwh => StoredKwh(MaxSocPercent);

    /// <summary>The energy above the reserve; negative below it.</summary>
    public double StoredKwh(double socPercent) => (socPercent - MinSocPercent - ReservePercent) / 100 * CapacityKwh;

    public double SocPercent(double storedKwh) => MinSocPercent + ReservePercent + 100 * storedKwh / CapacityKwh;

    /// <summary>The change of stored energy when the battery delivers a power, or takes a negative one.</summary>
    public double ChangeKwh(double powerKw, double hours) =>
        -hours * (powerKw > 0 ? powerKw / DischargeEfficiency : powerKw * ChargeEfficiency);
}

/// <summary>The limits of the grid connection. Sun that neither the site nor the grid can take is curtailed.</summary>
public sealed record GridLimits(double ExportKw = double.PositiveInfinity, double ImportKw = double.PositiveInfinity);

/// <summary>Values that replace the timetables', by step of the scenarios. NaN or a list's end replaces nothing.</summary>
public sealed record LiveValues(
    IReadOnlyList<double>? LoadKw = null, IReadOnlyList<double>? ImportPrice = null, IReadOnlyList<double>? ExportPrice = null);

/// <summary>What is taken as known about one step: its length, load and prices.</summary>
public readonly record struct StepTerms(double Hours, double LoadKw, double ImportPrice, double ExportPrice)
{
    /// <summary>At a negative price it is cheaper to curtail than to export.</summary>
    public double ExportLimitKw(GridLimits grid) => ExportPrice < 0 ? 0 : grid.ExportKw;
}
