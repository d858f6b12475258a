using System.Text.Json;
using SolarEdge.Forecasting.Dispatch;

namespace SolarEdge.Formats;

/// <summary>Where a plan took one of its inputs from.</summary>
public enum PlanSource
{
    /// <summary>A sensor gave it.</summary>
    Live,

    /// <summary>The site file gives it, and no sensor is meant to.</summary>
    SiteFile,

    /// <summary>It should have been live, and something else stands in.</summary>
    Assumed,
}

/// <param name="Name">The sensor's quantity.</param>
/// <param name="Age">Of its last value; null if there has been none.</param>
/// <param name="Until">Where live prices end, and the tariff takes over.</param>
/// <param name="Note">What was assumed, in words.</param>
public sealed record PlanInput(
    string Name, PlanSource Source, TimeSpan? Age = null, DateTimeOffset? Until = null, string? Note = null);

/// <summary>A plan, with what it rests on and how long it may be followed.</summary>
public sealed record BatteryAdvice(
    string Site, DateTimeOffset Issued, DateTimeOffset ValidUntil, DateTimeOffset ForecastIssued, TimeSpan Step,
    BatteryPlan Plan, IReadOnlyList<PlanInput> Inputs, string? Currency);

/// <summary>The battery plan's message, as it is published on MQTT and HTTP.</summary>
public static class BatteryPlanJson
{
    private const int Schema = 1;
    private const int PowerDecimals = 3, PercentDecimals = 1, PriceDecimals = 5;

    /// <summary>The spellings of <see cref="PlanSource"/>, in its order.</summary>
    private static readonly string[] Sources = ["live", "site_file", "assumed"];

    public static byte[] Write(BatteryAdvice advice) => JsonText.Message(Schema, json =>
    {
        var plan = advice.Plan;
        json.WriteString("site", advice.Site);
        json.WriteTime("issued", advice.Issued);
        json.WriteTime("valid_until", advice.ValidUntil);
        json.WriteTime("forecast_issued", advice.ForecastIssued);
        json.WriteRounded("soc_percent", plan.SocPercent, PercentDecimals);
        WriteSetPoint(json, plan);
        WriteInputs(json, advice.Inputs);
        WriteNight(json, plan.Night);
        json.WriteString("currency", advice.Currency);
        json.WriteRounded("expected_cost", plan.ExpectedCost, PriceDecimals);
        json.WriteTime("start", plan.Steps[0].Interval.End - advice.Step);
        json.WriteNumber("step_minutes", advice.Step.TotalMinutes);
        WritePath(json, plan.Steps);
    });

    private static void WriteSetPoint(Utf8JsonWriter json, BatteryPlan plan)
    {
        json.WriteStartObject("set_point");
        json.WriteRounded("power_kw", plan.PowerKw, PowerDecimals);
        json.WriteRounded("min_kw", plan.SetPoint.MinKw, PowerDecimals);
        json.WriteRounded("max_kw", plan.SetPoint.MaxKw, PowerDecimals);
        json.WriteRounded("lowest_kw", plan.SetPoint.LowestKw, PowerDecimals);
        json.WriteRounded("highest_kw", plan.SetPoint.HighestKw, PowerDecimals);
        json.WriteRounded("export_limit_kw", plan.SetPoint.ExportLimitKw, PowerDecimals);
        json.WriteRounded("import_limit_kw", plan.SetPoint.ImportLimitKw, PowerDecimals);
        json.WriteEndObject();
    }

    private static void WriteInputs(Utf8JsonWriter json, IReadOnlyList<PlanInput> inputs)
    {
        json.WriteStartArray("inputs");
        foreach (var input in inputs)
        {
            json.WriteStartObject();
            json.WriteString("name", input.Name);
            json.WriteString("source", Sources[(int)input.Source]);
            json.WriteRounded("age_minutes", input.Age?.TotalMinutes ?? double.NaN, 1);
            json.WriteTime("until", input.Until);
            json.WriteString("note", input.Note);
            json.WriteEndObject();
        }
        json.WriteEndArray();
    }

    private static void WriteNight(Utf8JsonWriter json, NightCharge? night)
    {
        if (night is null)
        {
            json.WriteNull("night");
            return;
        }
        json.WriteStartObject("night");
        json.WriteTime("start", night.Interval.Start);
        json.WriteTime("end", night.Interval.End);
        json.WriteNumber("confidence", night.Confidence);
        json.WriteRounded("energy_kwh", night.EnergyKwh, PowerDecimals);
        json.WriteRounded("soc_percent", night.SocPercent, PercentDecimals);
        json.WriteBoolean("fits", night.Fits);
        json.WriteEndObject();
    }

    private static void WritePath(Utf8JsonWriter json, IReadOnlyList<PlannedStep> steps)
    {
        json.WriteStartObject("path");
        WriteSpread("power_kw", step => step.PowerKw, PowerDecimals);
        WriteSpread("soc_percent", step => step.SocPercent, PercentDecimals);
        WriteSteps("solar_kw", step => step.SolarKw, PowerDecimals);
        WriteSteps("load_kw", step => step.Terms.LoadKw, PowerDecimals);
        WriteSteps("grid_kw", step => step.GridKw, PowerDecimals);
        WriteSteps("curtailed_kw", step => step.CurtailedKw, PowerDecimals);
        WriteSteps("import_price", step => step.Terms.ImportPrice, PriceDecimals);
        WriteSteps("export_price", step => step.Terms.ExportPrice, PriceDecimals);
        json.WriteEndObject();

        void WriteSpread(string name, Func<PlannedStep, Spread> spread, int decimals)
        {
            json.WriteStartObject(name);
            WriteSteps("mean", step => spread(step).Mean, decimals);
            WriteSteps("p10", step => spread(step).P10, decimals);
            WriteSteps("p90", step => spread(step).P90, decimals);
            json.WriteEndObject();
        }

        void WriteSteps(string name, Func<PlannedStep, double> value, int decimals)
        {
            json.WriteStartArray(name);
            foreach (var step in steps)
                json.WriteNumberValue(Round(value(step), decimals));
            json.WriteEndArray();
        }
    }

    private static void WriteTime(this Utf8JsonWriter json, string name, DateTimeOffset? time) =>
        json.WriteString(name, time is { } known ? Timestamp.Format(known) : null);

    /// <summary>An absent limit is infinite, and is written as null.</summary>
    private static void WriteRounded(this Utf8JsonWriter json, string name, double value, int decimals)
    {
        if (double.IsFinite(value))
            json.WriteNumber(name, Round(value, decimals));
        else
            json.WriteNull(name);
    }

    /// <summary>Adding zero turns a negative zero into a plain one.</summary>
    private static double Round(double value, int decimals) => Math.Round(value, decimals) + 0.0;
}
