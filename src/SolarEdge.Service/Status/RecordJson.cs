using System.Text.Json;
using SolarEdge.Forecasting.Verification;

namespace SolarEdge.Service.Status;

/// <summary>The reply of api/schemas/record.json.</summary>
internal static class RecordJson
{
    public static byte[] Write(string site, TrackRecord record, EngineView engine) => JsonParts.About(site, json =>
    {
        json.Time("computed", record.Computed);
        json.WriteString("variable", record.Variable);
        json.WriteString("unit", StatusText.Unit(record.Variable));
        json.WriteNumber("days", record.Days);
        WriteSeries(json, record);
        json.WriteString("reference", ClimatologyReference.Title);
        json.WriteNumber("every_minutes", TrackRecord.Every.TotalMinutes);
        json.Object("overall", record.Overall, grades => WriteGrades(json, grades));
        json.Objects("leads", record.Leads, lead =>
        {
            json.WriteNumber("over_minutes", lead.OverMinutes);
            json.WriteNumber("up_to_minutes", lead.UpToMinutes);
            WriteGrades(json, lead.Grades);
        });
        json.Object("weights", record.Variable == Variables.Ghi ? engine.GhiWeights : engine.PowerWeights, weights =>
        {
            json.Numbers("lead_minutes", weights.LeadMinutes.Select(minutes => (float)minutes));
            json.Objects("experts", weights.Experts, expert =>
            {
                json.WriteString("name", expert.Name);
                json.Numbers("weights", expert.Weights, decimals: 4);
            });
        });
        json.WritePropertyName("plant");
        json.WriteRawValue(engine.Plant is { } plant ? PlantJson.Write(plant) : "null");
    });

    private static void WriteSeries(Utf8JsonWriter json, TrackRecord record)
    {
        int decimals = record.Variable == Variables.Ghi ? 1 : 3;
        json.Time("start", record.Start);
        json.WriteNumber("step_minutes", Schedule.Step.TotalMinutes);
        json.Numbers("measured", record.Measured, decimals);
        json.Objects("forecasts", record.Forecasts, forecast =>
        {
            json.WriteString("name", forecast.Name);
            json.Numbers("p10", forecast.P10, decimals);
            json.Numbers("p50", forecast.P50, decimals);
            json.Numbers("p90", forecast.P90, decimals);
        });
    }

    private static void WriteGrades(Utf8JsonWriter json, Grades grades)
    {
        json.WriteNumber("count", grades.Count);
        json.WriteNumber("days", grades.Days);
        json.Number("bias", grades.Bias);
        json.Number("mae", grades.Mae);
        json.Number("rmse", grades.Rmse);
        json.Number("crps", grades.Crps);
        json.Number("relative_mae", grades.RelativeMae, decimals: 4);
        json.Number("skill", grades.Skill, decimals: 4);
        json.WriteNumber("skill_count", grades.SkillCount);
        json.Number("coverage", grades.Coverage, decimals: 4);
    }
}
