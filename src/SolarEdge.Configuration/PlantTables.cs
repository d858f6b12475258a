using System.Globalization;
using SolarEdge.Physics.Plants;

namespace SolarEdge.Configuration;

/// <summary>The tables [[inverter]], [[array]] and [horizon].</summary>
internal static class PlantTables
{
    public static readonly Bounds Power = new(0.01, 1e7, "kW");
    public static readonly Bounds Tilt = new(0, 90, "degrees from horizontal");
    public static readonly Bounds Azimuth = new(0, 360, "degrees clockwise from north: 90 is east, 180 south, 270 west");

    /// <summary>No plant is sized like this, but watts in place of kilowatts are.</summary>
    private const double MaxSizeRatio = 50;

    private static readonly Inverter UsualInverter = new("", 0);
    private static readonly PvArray UsualArray = new("", "", 0, 0, 0);

    /// <summary>The plant, or null on a site that has none.</summary>
    public static Plant? Read(Section root, TimeZoneInfo zone)
    {
        var inverterTables = root.Tables("inverter");
        Inverter[] inverters = [.. inverterTables.Select(table => ReadInverter(table.Id, table.Section, zone))];
        PvArray[] arrays = [.. root.Tables("array").Select(table => ReadArray(table.Id, table.Section, inverters, zone))];
        var horizon = root.Table("horizon") is { } skyline ? ReadHorizon(skyline) : [];

        // With a reference in doubt, the sums below would only report the same mistake again.
        if (arrays.All(array => array.InverterId.Length > 0))
        {
            foreach (var (inverter, table) in inverters.Zip(inverterTables))
                CheckSize(inverter, table.Section, arrays);
        }
        if (arrays.Length == 0 && root.Has("horizon"))
            root.Report("horizon", "shades the arrays, but there is no [[array]]. Add one, or remove the horizon.");
        return arrays.Length == 0 ? null : new Plant(inverters, arrays, horizon);
    }

    private static Inverter ReadInverter(string id, Section table, TimeZoneInfo zone)
    {
        double acKw = table.Number("ac_kw", Power);
        double efficiency = table.Number("efficiency", new Bounds(0.5, 1, "a fraction"), UsualInverter.Efficiency);
        var (from, until) = DateKeys.Read(table, zone);
        return new Inverter(id, acKw, efficiency) { From = from, Until = until };
    }

    private static PvArray ReadArray(string id, Section table, Inverter[] inverters, TimeZoneInfo zone)
    {
        string inverterId = ReadInverterId(table, [.. inverters.Select(inverter => inverter.Id).Distinct()]) ?? "";
        var (from, until) = ReadDates(table, Array.Find(inverters, inverter => inverter.Id == inverterId) ?? UsualInverter, zone);
        double dcKw = table.Number("dc_kw", Power);
        var tracker = table.Table("tracker") is { } mount ? TrackerTable.Read(mount) : null;
        return new PvArray(id, inverterId, dcKw, Angle("tilt_deg", Tilt), Angle("azimuth_deg", Azimuth))
        {
            TemperatureCoefficientPerK = table.Number(
                "temperature_coefficient_per_k",
                new Bounds(-0.01, 0, "a fraction: -0.37 %/K is -0.0037"),
                UsualArray.TemperatureCoefficientPerK),
            Losses = table.Number("losses", new Bounds(0, 0.9, "a fraction: 14 % is 0.14"), UsualArray.Losses),
            Albedo = table.Number("albedo", new Bounds(0, 1, "a fraction"), UsualArray.Albedo),
            Tracker = tracker,
            From = from,
            Until = until,
        };

        double Angle(string key, Bounds bounds)
        {
            if (!table.Has("tracker"))
                return table.Number(key, bounds);
            table.Forbid(key, $"does not apply to an array on a tracker. Remove it, or give axis_{key} in [array.tracker].");
            return 0;
        }
    }

    /// <summary>An array works only while its inverter does, so a date that it leaves out is the inverter's.</summary>
    private static (DateTimeOffset? From, DateTimeOffset? Until) ReadDates(Section array, Inverter inverter, TimeZoneInfo zone)
    {
        var (from, until) = DateKeys.Read(array, zone);
        string remedy = $"The inverter \"{inverter.Id}\" does not exist then. Keep the array within its dates; "
            + "for the time on another inverter, repeat the array under a new id.";
        if (from < inverter.From || from >= inverter.Until)
            array.Refuse(DateKeys.From, remedy);
        else if (until > inverter.Until || until <= inverter.From)
            array.Refuse(DateKeys.Until, remedy);
        else
            return (from ?? inverter.From, until ?? inverter.Until);
        return (inverter.From, inverter.Until);
    }

    private static string? ReadInverterId(Section array, string[] ids)
    {
        if (ids.Length > 0 && !ids.Contains(""))
            return array.Choice("inverter", ids);
        if (array.Text("inverter", "the id of an [[inverter]]", required: true) is not null && ids.Length == 0)
            array.Refuse("inverter", "There is no [[inverter]]; add one with that id and its ac_kw.");
        return null;
    }

    private static HorizonPoint[] ReadHorizon(Section table)
    {
        double[]? azimuths = table.Numbers("azimuth_deg", Azimuth);
        double[]? elevations = table.Numbers("elevation_deg", new Bounds(0, 90, "degrees above horizontal"));
        if (azimuths is null || elevations is null)
            return [];
        if (azimuths.Length != elevations.Length)
        {
            table.Report("elevation_deg", $"has {elevations.Length} values for {azimuths.Length} azimuths. Give one for each.");
            return [];
        }
        HorizonPoint[] points = [.. azimuths.Zip(elevations, (azimuth, elevation) => new HorizonPoint(azimuth % 360, elevation))
            .Distinct().OrderBy(point => point.AzimuthDeg)];
        var repeated = points.CountBy(point => point.AzimuthDeg).Where(at => at.Value > 1 && !double.IsNaN(at.Key));
        foreach (var (azimuthDeg, _) in repeated)
            table.Report("azimuth_deg", $"has two elevations at {Show(azimuthDeg)}. Keep one.");
        return points;
    }

    private static void CheckSize(Inverter inverter, Section table, PvArray[] arrays)
    {
        // The most that is connected at one time, which is when one of the arrays begins.
        PvArray[] own = [.. arrays.Where(array => array.InverterId == inverter.Id)];
        double dcKw = own.Select(array => array.From ?? DateTimeOffset.MinValue)
            .Select(time => own.Where(array => array.ExistsAt(time)).Sum(array => array.DcKw))
            .DefaultIfEmpty().Max();
        if (dcKw == 0 && inverter.Id.Length > 0)
            table.Refuse("id", "No [[array]] names this inverter; add one, or remove the inverter.");
        else if (dcKw > inverter.AcKw * MaxSizeRatio || inverter.AcKw > dcKw * MaxSizeRatio)
            table.Refuse("ac_kw", $"Its arrays have dc_kw = {Show(dcKw)}; give both in kW.");
    }

    private static string Show(double number) => number.ToString(CultureInfo.InvariantCulture);
}
