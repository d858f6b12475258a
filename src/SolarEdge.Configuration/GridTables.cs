using SolarEdge.Feeds.Files;
using SolarEdge.Feeds.NetCdf;
using SolarEdge.Feeds.Runs;
using SolarEdge.Forecasting.Model;

namespace SolarEdge.Configuration;

/// <summary>The feed file's [[grib]] and [[netcdf]].</summary>
internal static class GridTables
{
    private static readonly TimeSpan Minute = TimeSpan.FromMinutes(1), Hour = TimeSpan.FromHours(1), Day = TimeSpan.FromDays(1);

    public static GridFileSource ReadGrib(string id, Section table, string folder, TimeProvider clock)
    {
        var runs = ReadRuns(table);
        return GridFileSource.Grib(id, ReadFiles(table, folder), runs with
        {
            NetSlope = table.Number("net_slope", new(0.5, 5, "downward over net radiation"), runs.NetSlope),
            NetInterceptWm2 = table.Number("net_intercept_wm2", new(-100, 100, "W/m²"), runs.NetInterceptWm2),
        }, clock);
    }

    public static GridFileSource ReadNetCdf(string id, Section table, string folder, TimeProvider clock)
    {
        var runs = ReadRuns(table);
        var usual = new MapSettings();
        var maps = new MapSettings
        {
            Delay = table.Has("delay") ? runs.Delay : usual.Delay,
            ScanOffset = table.Duration("scan_offset", TimeSpan.Zero, Hour, usual.ScanOffset),
            Variable = table.Text("variable", "the name of a variable in the files"),
            Quantity = table.OptionalChoice("quantity", ["ghi", "cloud_index", "reflectance"]) switch
            {
                "cloud_index" => SatelliteQuantity.CloudIndex,
                "reflectance" => SatelliteQuantity.Reflectance,
                _ => SatelliteQuantity.Ghi,
            },
            SatelliteLongitudeDeg =
                table.Number("satellite_longitude", new(-180, 180, "degrees east"), double.NaN) is var east and not double.NaN
                    ? east
                    : null,
            RadiusDeg = table.Number("radius_deg", new(0, 10, "degrees"), usual.RadiusDeg),
        };
        if (maps.Quantity != SatelliteQuantity.Ghi && !table.Has("variable"))
            table.Report("quantity", "needs variable, since only ghi is found by its name.");
        return GridFileSource.NetCdf(id, ReadFiles(table, folder), runs, maps, clock);
    }

    private static FileSelection ReadFiles(Section table, string folder)
    {
        string? watched = table.Text("folder", "the path of a folder to watch");
        string[]? patterns = table.Texts("files", "paths, which may hold *, ? and **");
        if (patterns is [] || (!table.Has("files") && !table.Has("folder")))
            table.Report("files", "names nothing. Give files = [\"*.grib2\"], or a folder to watch.");
        string root = Path.GetFullPath(watched ?? ".", folder);
        var files = new FileSelection([.. (patterns ?? ["**"]).Select(pattern => Path.GetFullPath(pattern, root))]);
        return files with
        {
            Watched = watched is not null,
            Poll = table.Duration("every", TimeSpan.FromSeconds(1), Day, files.Poll),
            Settle = table.Duration("settle", TimeSpan.Zero, Hour, TimeSpan.FromSeconds(watched is null ? 0 : 10)),
            Quiet = table.Duration("quiet", TimeSpan.Zero, Hour, watched is null ? TimeSpan.Zero : 5 * Minute),
            MaxAge = table.Duration("max_age", Minute, 3650 * Day, files.MaxAge),
        };
    }

    private static RunSettings ReadRuns(Section table)
    {
        var usual = new RunSettings();
        var runs = new RunSettings
        {
            Delay = table.Duration("delay", TimeSpan.Zero, 10 * Day, usual.Delay),
            Step = table.Duration("step", 5 * Minute, 6 * Hour, TimeSpan.Zero) is { Ticks: > 0 } step ? step : null,
            Horizon = table.Duration("horizon", Hour, usual.Horizon, usual.Horizon),
            CellsPerSide =
                table.Integer("cells", new(1, 9, "cells along a side of the window"), 1) is > 1 and var side ? side : 0,
        };
        if (runs.CellsPerSide > 0 && int.IsEvenInteger(runs.CellsPerSide))
            table.Refuse("cells", "Give an odd number, so that the site is in the middle cell.");
        if (runs.Step?.Seconds > 0)
            table.Refuse("step", "Give whole minutes.");
        return runs;
    }
}
