using System.Text.Json.Nodes;
using SolarEdge.Forecasting.Dispatch.Replays;

namespace SolarEdge.Formats;

/// <summary>The costs of a battery replay, for programs.</summary>
public static class BatteryReplayJson
{
    private const int Schema = 1;

    /// <summary>One line.</summary>
    public static string Write(string site, ReplayReport report)
    {
        return new JsonObject
        {
            ["schema"] = Schema,
            ["site"] = site,
            ["from"] = Timestamp.Format(report.Interval.Start),
            ["to"] = Timestamp.Format(report.Interval.End),
            ["currency"] = report.Currency,
            ["unmeasured_hours"] = Rounded(report.UnmeasuredHours),
            ["policies"] = new JsonArray([.. report.Policies.Select(Policy)]),
            ["rules"] = new JsonArray([.. report.Rules.Select(Policy)]),
        }.ToJsonString();

        JsonObject Policy(PolicyCost policy) => new()
        {
            ["name"] = policy.Name,
            ["cost"] = Rounded(policy.Cost),
            ["gap_closed"] = report.GapClosed(policy) is { } share ? Math.Round(share, 4) : null,
            ["import_kwh"] = Rounded(policy.ImportKwh),
            ["export_kwh"] = Rounded(policy.ExportKwh),
            ["curtailed_kwh"] = Rounded(policy.CurtailedKwh),
            ["discharged_kwh"] = Rounded(policy.DischargedKwh),
            ["over_import_limit_kwh"] = Rounded(policy.ExcessKwh),
        };
    }

    private static double Rounded(double value) => Math.Round(value, 2);
}
