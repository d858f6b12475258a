using SolarEdge.Devices.Modbus;

namespace SolarEdge.Service.Modbus;

/// <summary>Consecutive 32-bit values, of two registers each.</summary>
/// <param name="Value">By its place among them; null if it is not available.</param>
internal sealed record Point(int Address, string Name, int Count, string Unit, Func<Snapshot, int, double?> Value)
{
    public Point(int address, string name, string unit, Func<Snapshot, double?> value)
        : this(address, name, 1, unit, (snapshot, _) => value(snapshot))
    {
    }

    public int End => Address + 2 * Count;
}

/// <summary>
/// The registers of docs/modbus.md. PLC programs hold these addresses, so a point never moves or changes its meaning: new
/// ones take reserved addresses, and raise <see cref="Version"/>.
/// </summary>
internal static class RegisterMap
{
    public const int Version = 2;
    public const int Size = 10_000;
    public const int NotAvailable = int.MinValue;

    /// <summary>"SolE" in ASCII, by which a client can check its word order.</summary>
    private const int Marker = 0x536F6C45;

    private const int Steps = 288, Statistics = 4;
    private const double WattsPerKw = 1000, CountsPerKwh = 100;
    private const string Time = "Unix time", EnergyUnit = "0.01 kWh";

    private static readonly string[] StatisticNames = ["p10", "p50", "p90", "mean"];

    /// <summary>In the order of their addresses.</summary>
    public static readonly Point[] Points =
    [
        new(0, "marker", "", _ => Marker),
        new(2, "map_version", "", _ => Version),
        new(4, "heartbeat", "s", now => Math.Floor(now.Uptime.TotalSeconds)),
        new(6, "healthy", "", now => now.IsHealthy ? 1 : 0),
        new(8, "forecast_age", "s", now => Math.Floor(now.Age.TotalSeconds)),
        new(10, "revision", "", now => now.Outlook.Revision),
        new(12, "issued", Time, now => now.Forecast.Issued.ToUnixTimeSeconds()),
        new(14, "step_start", Time, now => now.Outlook.StepStart.ToUnixTimeSeconds()),
        new(16, "step_length", "s", now => now.Forecast.Step.TotalSeconds),
        new(18, "clock", Time, now => now.Now.ToUnixTimeSeconds()),
        new(20, "inputs_fresh", "", now => CountInputs(now, InputState.Fresh)),
        new(22, "inputs_stale", "", now => CountInputs(now, InputState.Stale)),
        new(24, "inputs_missing", "", now => CountInputs(now, InputState.Missing)),
        new(26, "health_state", "", now => now.Forecast.HealthReasons is { } reasons ? Math.Sign(reasons.Count) : null),
        new(28, "health_reasons", "", now => now.Forecast.HealthReasons is { } reasons ? HealthTable.MaskOf(reasons) : null),

        new(30, "power_now", Statistics, "W", (now, statistic) => PowerW(now, statistic, 0)),
        new(38, "ghi_now", Statistics, "W/m²", (now, statistic) => Ghi(now, statistic, 0)),

        new(50, "firm_confidence", "%", now => 100 * now.Outlook.Confidence),
        new(52, "firm_power_15m", "W", now => FirmW(now, TimeSpan.FromMinutes(15))),
        new(54, "firm_power_1h", "W", now => FirmW(now, TimeSpan.FromHours(1))),
        new(56, "firm_power_4h", "W", now => FirmW(now, TimeSpan.FromHours(4))),

        new(60, "energy_measured_today", EnergyUnit, now => now.Outlook.MeasuredTodayKwh * CountsPerKwh),
        DayEnergy(62, "energy_rest_of_today", 0),
        DayEnergy(70, "energy_tomorrow", 1),
        DayEnergy(78, "energy_day_after", 2),

        new(100, "plan_state", "", now => PlanState(now.Advice)),
        new(102, "plan_valid_for", "s", now => Math.Floor((now.Advice?.ValidUntil - now.Now)?.TotalSeconds ?? 0)),
        new(104, "battery_set_point", "W", now => now.Advice?.Plan.PowerKw * WattsPerKw),
        new(106, "battery_min", "W", now => now.Advice?.Plan.SetPoint.MinKw * WattsPerKw),
        new(108, "battery_max", "W", now => now.Advice?.Plan.SetPoint.MaxKw * WattsPerKw),
        new(110, "battery_lowest", "W", now => now.Advice?.Plan.SetPoint.LowestKw * WattsPerKw),
        new(112, "battery_highest", "W", now => now.Advice?.Plan.SetPoint.HighestKw * WattsPerKw),
        new(114, "export_limit", "W", now => now.Advice?.Plan.SetPoint.ExportLimitKw * WattsPerKw),
        new(116, "import_limit", "W", now => now.Advice?.Plan.SetPoint.ImportLimitKw * WattsPerKw),
        new(118, "plan_soc", "0.1 %", now => now.Advice?.Plan.SocPercent * 10),
        new(120, "night_soc", "0.1 %", now => now.Advice?.Plan.Night?.SocPercent * 10),

        .. Series(1000, "power", "W", PowerW),
        .. Series(5000, "ghi", "W/m²", Ghi),
    ];

    /// <returns>Null if the range reaches beyond the map.</returns>
    public static ushort[]? Read(Snapshot? snapshot, RegisterRange range, bool lowWordFirst)
    {
        if (range.Start + range.Count > Size)
            return null;
        ushort[] registers = new ushort[range.Count];
        int value = 0;
        for (int i = 0; i < registers.Length; i++)
        {
            int address = range.Start + i;
            bool isFirstWord = address % 2 == 0;
            if (isFirstWord || i == 0)
                value = snapshot is null ? NotAvailable : ValueAt(snapshot, address);
            registers[i] = (ushort)(isFirstWord == lowWordFirst ? value : value >> 16);
        }
        return registers;
    }

    private static int ValueAt(Snapshot snapshot, int address)
    {
        foreach (var point in Points)
        {
            if (address >= point.Address && address < point.End)
                return Encode(point.Value(snapshot, (address - point.Address) / 2), isUnsigned: point.Unit == Time);
        }
        return NotAvailable;
    }

    /// <summary>A value that does not fit is not available, since a clipped one would pass for true.</summary>
    internal static int Encode(double? value, bool isUnsigned) => Math.Round(value ?? double.NaN) switch
    {
        >= 0 and <= uint.MaxValue and var whole when isUnsigned => (int)(uint)whole,
        > int.MinValue and <= int.MaxValue and var whole when !isUnsigned => (int)whole,
        _ => NotAvailable,
    };

    private static IEnumerable<Point> Series(int address, string name, string unit, Func<Snapshot, int, int, double?> value) =>
        StatisticNames.Select((suffix, statistic) =>
            new Point(address + 1000 * statistic, $"{name}_{suffix}", Steps, unit, (now, step) => value(now, statistic, step)));

    private static Point DayEnergy(int address, string name, int day) =>
        new(address, name, Statistics, EnergyUnit, (now, statistic) => now.Outlook.EnergyKwh(day, statistic) * CountsPerKwh);

    private static double? PowerW(Snapshot now, int statistic, int step) =>
        now.Outlook.ValueAhead(now.Forecast.PowerKw, statistic, step) * WattsPerKw;

    private static double? Ghi(Snapshot now, int statistic, int step) =>
        now.Outlook.ValueAhead(now.Forecast.Ghi, statistic, step);

    private static double? FirmW(Snapshot now, TimeSpan length) => now.Outlook.FirmKw(length) * WattsPerKw;

    private static int PlanState(BatteryAdvice? advice) =>
        advice?.Inputs.FirstOrDefault(input => input.Source == PlanSource.Assumed) switch
        {
            null => advice is null ? 0 : 1,
            { Name: Variables.BatterySoc } => 3,
            _ => 2,
        };

    private static int CountInputs(Snapshot now, InputState state) => now.Forecast.Inputs.Count(input => input.State == state);
}
