using System.Text.Json;

namespace SolarEdge.Service.Status;

/// <summary>The words and names that the status uses.</summary>
internal static class StatusText
{
    public static string Name(Enum value) => JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString());

    public static IEnumerable<string> Flags(FailedChecks flags) =>
        QualityCsv.Checks.Where(entry => flags.HasFlag(entry.Check)).Select(entry => entry.Name);

    /// <summary>Completes "the values are".</summary>
    public static string Faults(FailedChecks flags) =>
        string.Join(" and ", QualityCsv.Checks.Where(entry => flags.HasFlag(entry.Check)).Select(entry => entry.Check switch
        {
            FailedChecks.PhysicalLimit => "physically impossible",
            FailedChecks.RareLimit => "implausibly high",
            FailedChecks.TooDark => "darker than any cloud",
            FailedChecks.NightOffset => "far from zero at night",
            FailedChecks.MissingCode => "a code for no value",
            FailedChecks.Step or FailedChecks.Spike => "jumping",
            FailedChecks.Stuck => "stuck",
            FailedChecks.Interpolated => "on a straight line",
            FailedChecks.Consistency or FailedChecks.Redundancy => "at odds with the other sensors",
            FailedChecks.AgainstSatellite => "dark while the satellite sees sun",
            FailedChecks.AgainstPower => "dark while the plant produces",
            _ => entry.Name,
        }).Distinct());

    public static string Unit(string variable) => variable switch
    {
        Variables.Ghi or Variables.Dni or Variables.Dhi or Variables.Poa => "W/m2",
        Variables.PowerKw or Variables.InverterKw or PlanQuantities.LoadKw => "kW",
        Variables.TempAir or Variables.TempDew or Variables.TempModule => "degC",
        Variables.WindSpeed => "m/s",
        Variables.Pressure => "hPa",
        Variables.RelativeHumidity or Variables.CloudCover or Variables.BatterySoc => "%",
        Variables.Precipitation => "mm",
        PlanQuantities.ImportPrice or PlanQuantities.ExportPrice => "per kWh",
        _ => "",
    };
}
