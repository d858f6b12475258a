using SolarEdge.Feeds.OpenMeteo;
using SolarEdge.Formats;

namespace SolarEdge.Configuration;

/// <summary>The table [open_meteo] of a site file, and [[open_meteo]] of a feed file.</summary>
internal static class OpenMeteoTable
{
    /// <param name="horizon">Of the site's forecasts. A feed file does not know it.</param>
    public static OpenMeteoSettings Read(Section table, string folder, bool openCredentials, TimeSpan? horizon = null)
    {
        var usual = new OpenMeteoSettings();
        var settings = new OpenMeteoSettings
        {
            EnsembleModels = Models(table, "ensemble_models", usual.EnsembleModels),
            ForecastModels = Models(table, "forecast_models", usual.ForecastModels),
            SatelliteModels = Models(table, "satellite_models", usual.SatelliteModels),
            EnsembleEvery = Every("ensemble_every", usual.EnsembleEvery),
            ForecastEvery = Every("forecast_every", usual.ForecastEvery),
            SatelliteEvery = Every("satellite_every", usual.SatelliteEvery),
            Days = ReadDays(table, horizon ?? ForecastSettings.ShortestHorizon),
            Cells = ReadSquare(table, "cells", "cell_step_deg", 7, usual.Cells),
            Pixels = ReadSquare(table, "pixels", "pixel_step_deg", 21, usual.Pixels),
            Access = new OpenMeteoAccess(
                WebKeys.Url(table, "base_url"), WebKeys.ApiKey(table, folder, openCredentials),
                table.Integer("calls_per_month", new Bounds(1000, 2e9, "weighted calls"), 0) is > 0 and var calls ? calls : null),
        };
        if (settings.Access.BaseUrl is { Query.Length: > 0 })
            table.Report("base_url", "holds a query. Give only what comes before /v1/.");
        if (settings.EnsembleModels.Count + settings.ForecastModels.Count + settings.SatelliteModels.Count == 0)
            table.Report("forecast_models", "is empty, as are the other lists of models. Name a model, or remove the table.");
        if (settings.SatelliteModels.Contains("eumetsat_sarah3"))
        {
            table.Warn("satellite_models",
                "holds eumetsat_sarah3, whose images come two days late: too late to show today's clouds. "
                + "For that, use satellite_radiation_seamless.");
        }
        return settings;

        TimeSpan Every(string key, TimeSpan fallback) =>
            table.Duration(key, TimeSpan.FromMinutes(5), TimeSpan.FromDays(1), fallback);
    }

    private static int ReadDays(Section table, TimeSpan horizon)
    {
        // The days count from today's UTC midnight. By default, one more lets a run from before midnight still reach.
        int needed = (int)Math.Ceiling(horizon.TotalDays) + 1;
        int days = table.Integer("days", new Bounds(2, 16, "days, with today"), needed + 1);
        if (days < needed && horizon > ForecastSettings.ShortestHorizon)
        {
            table.Warn(
                "days", $"is {days}, so the end of forecast.horizon has no weather. Give {needed + 1}, or remove this key.");
        }
        return days;
    }

    // The service's list of models changes, so it is left to refuse those that it does not know.
    private static IReadOnlyList<string> Models(Section table, string key, IReadOnlyList<string> fallback)
    {
        var models = table.Texts(key, "Open-Meteo's names of models") ?? fallback;
        foreach (string model in models.Where(name => !Identifier.IsValid(name) || name.Length > OpenMeteoSettings.MaxName))
            table.Report(key, $"holds {UserText.Quote(model)}. Give each model in quotes of its own, such as \"icon_seamless\".");
        return models;
    }

    private static Square ReadSquare(Section table, string sideKey, string stepKey, int maxSide, Square fallback)
    {
        int side = table.Integer(sideKey, new Bounds(1, maxSide, "along one side"), fallback.Side);
        if (side % 2 == 0)
            table.Refuse(sideKey, "Give an odd number, so that the site is in the middle.");
        return new Square(side, table.Number(stepKey, new Bounds(0.01, 1, "degrees"), fallback.StepDeg));
    }
}
