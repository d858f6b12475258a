namespace SolarEdge.Forecasting.Dispatch.Replays;

/// <summary>What each way of running the battery would have cost over a stretch of the past.</summary>
/// <param name="UnmeasuredHours">Left out for every policy: the battery rests, and nothing is billed.</param>
/// <param name="Rules">Each fixed rule of an inverter, cheapest first.</param>
/// <param name="Climatology">The optimiser with no weather forecast, which shows what is owed to it alone.</param>
public sealed record ReplayReport(
    Interval Interval, string? Currency, double UnmeasuredHours, IReadOnlyList<PolicyCost> Rules,
    PolicyCost Climatology, PolicyCost Raw, PolicyCost Plan, PolicyCost Perfect)
{
    /// <summary>The rule that did best, in hindsight.</summary>
    public PolicyCost NoForecast => Rules[0] with { Name = "no-forecast" };

    public IReadOnlyList<PolicyCost> Policies => [NoForecast, Climatology, Raw, Plan, Perfect];

    /// <summary>A policy's share of what perfect foresight saves over no forecast; null if that is nothing.</summary>
    public double? GapClosed(PolicyCost policy) =>
        NoForecast.Cost - Perfect.Cost is var gap && gap > 1e-9 * Math.Abs(Perfect.Cost)
            ? (NoForecast.Cost - policy.Cost) / gap
            : null;
}

/// <param name="Cost">Imports less exports, plus wear, less the worth of the charge left at the end.</param>
/// <param name="ExcessKwh">The part of the imports that was above the limit.</param>
public sealed record PolicyCost(
    string Name, double Cost, double ImportKwh, double ExportKwh, double CurtailedKwh, double DischargedKwh, double ExcessKwh);
