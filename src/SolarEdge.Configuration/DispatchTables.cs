using SolarEdge.Forecasting.Dispatch;
using SolarEdge.Forecasting.Model;

namespace SolarEdge.Configuration;

/// <summary>The tables [battery], [grid], [load] and [tariff].</summary>
internal static class DispatchTables
{
    private const string NeedsBattery =
        "serves only the battery plan, and would change no forecast. Add [battery], or remove it.";

    private static readonly Bounds Limit = new(0, 1e7, "kW");
    private static readonly Bounds Efficiency = new(0.5, 1, "a fraction, one way: 95 % is 0.95");
    private static readonly Bounds Percent = new(0, 100, "% of the capacity");
    private static readonly Bounds Price = new(-1e6, 1e6, "per kWh");
    private static readonly DispatchSettings Usual = new(new(0, 0, 0));

    /// <returns>On a site without a battery, no rating, and settings whose battery has no size.</returns>
    public static (BatterySettings? Rating, DispatchSettings Dispatch, ExportLimit? Limit) Read(Section root, TimeZoneInfo zone)
    {
        var settings = Usual with { TimeZone = zone };
        BatterySettings? rating = null;
        if (root.Table("battery") is { } battery)
        {
            rating = new(battery.Number("capacity_kwh", new(0.01, 1e8, "kWh")), battery.Number("power_kw", PlantTables.Power));
            settings = settings with
            {
                Battery = ReadBattery(battery, rating),
                Confidence = battery.Number("confidence", ControllerTables.Confidence, Usual.Confidence),
            };
        }
        if (root.Table("grid") is { } grid)
        {
            settings = settings with
            {
                Grid = new(
                    grid.Number("export_limit_kw", Limit, Usual.Grid.ExportKw),
                    grid.Number("import_limit_kw", Limit, Usual.Grid.ImportKw)),
            };
            if (rating is null && grid.Has("import_limit_kw"))
                grid.Report("import_limit_kw", NeedsBattery);
        }
        var (loadKw, leastLoadKw) = root.Table("load") is { } load ? ReadLoad(load) : (Usual.LoadKw, 0);
        settings = settings with { LoadKw = loadKw };
        if (root.Table("tariff") is { } tariff)
            settings = ReadTariff(tariff, settings);
        if (rating is null && root.Has("tariff"))
            root.Report("tariff", NeedsBattery);
        var limit = double.IsFinite(settings.Grid.ExportKw)
            ? new ExportLimit(settings.Grid.ExportKw, settings.Battery.CapacityKwh, settings.Battery.ChargeKw, leastLoadKw)
            : null;
        return (rating, settings, limit);
    }

    private static Battery ReadBattery(Section table, BatterySettings rating)
    {
        var usual = Usual.Battery;
        var battery = new Battery(
            rating.CapacityKwh, table.Number("charge_kw", PlantTables.Power, rating.PowerKw),
            table.Number("discharge_kw", PlantTables.Power, rating.PowerKw))
        {
            ChargeEfficiency = table.Number("charge_efficiency", Efficiency, usual.ChargeEfficiency),
            DischargeEfficiency = table.Number("discharge_efficiency", Efficiency, usual.DischargeEfficiency),
            MinSocPercent = table.Number("min_soc_percent", Percent, usual.MinSocPercent),
            MaxSocPercent = table.Number("max_soc_percent", Percent, usual.MaxSocPercent),
            ReservePercent = table.Number("reserve_percent", Percent, usual.ReservePercent),
            WearCost = table.Number("wear_cost", new(0, 1e6, "per kWh delivered"), usual.WearCost),
            GridCharging = table.Flag("grid_charging", usual.GridCharging),
            GridDischarging = table.Flag("grid_discharging", usual.GridDischarging),
        };
        if (battery.MaxSocPercent - battery.MinSocPercent - battery.ReservePercent < 1)
        {
            table.Report(
                "max_soc_percent",
                "leaves no charge to use. Put it at least 1 above min_soc_percent plus reserve_percent; 90 % is written 90.");
        }
        return battery;
    }

    private static (Timetable Kw, double LeastKw) ReadLoad(Section load)
    {
        double usualKw = load.Number("power_kw", Limit);
        TimetablePeriod[] periods =
        [
            .. load.Tables("period")
                .Select(table => PeriodKeys.Read(table.Section) with { Value = table.Section.Number("power_kw", Limit) }),
        ];
        return (new(usualKw, periods), periods.Select(period => period.Value).Append(usualKw).Min());
    }

    private static DispatchSettings ReadTariff(Section tariff, DispatchSettings settings)
    {
        List<TimetablePeriod> imports = [], exports = [];
        foreach (var (_, table) in tariff.Tables("period"))
        {
            var period = PeriodKeys.Read(table);
            Add("import_price", imports);
            Add("export_price", exports);
            if (!table.Has("import_price") && !table.Has("export_price"))
                table.Report("import_price", "is missing. Give it, export_price or both.");

            void Add(string key, List<TimetablePeriod> periods)
            {
                if (table.Number(key, Price, double.NaN) is var price and not double.NaN)
                    periods.Add(period with { Value = price });
            }
        }
        return settings with
        {
            ImportPrice = new(tariff.Number("import_price", Price), [.. imports]),
            ExportPrice = new(tariff.Number("export_price", Price, 0), [.. exports]),
            Currency = tariff.Text("currency", "a name such as \"EUR\""),
        };
    }
}
