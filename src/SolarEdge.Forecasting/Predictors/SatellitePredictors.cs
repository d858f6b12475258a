using SolarEdge.Forecasting.Satellite;

namespace SolarEdge.Forecasting.Predictors;

/// <summary>
/// The sky around the site in the latest map, and the part of it that is on its way. Distances are in km on any grid.
/// </summary>
internal static class SatellitePredictors
{
    private const float SectorKm = 40;
    private const float SectorRadiusKm = 15;

    /// <summary>Later, the details of a map tell the learners only which day it was, and they learn that day by heart.</summary>
    private const float DetailHours = 2.5f;

    /// <summary>Adds what is the same for every step.</summary>
    public static void Describe(IssueInputs issue, PredictorRow row)
    {
        if (issue.Scene is not { } scene)
            return;
        row.Set(Predictor.HasMap, 2);
        row.Set(Predictor.MapAge, 0.8 * Math.Log(1 + (Math.Max(issue.Issued - scene.Map.Time, 0) / 600.0)));
        MapSample site = scene.Around(0, 0, 0), near = scene.Around(0, 0, 6);
        MapSample middle = scene.Around(0, 0, 18), far = scene.Around(0, 0, 60);
        row.SetIndex(Predictor.MapSite, site.Mean);
        row.SetIndex(Predictor.MapMean6Km, near.Mean);
        row.SetIndex(Predictor.MapMean18Km, middle.Mean);
        row.SetIndex(Predictor.MapMean60Km, far.Mean);
        row.SetSpread(Predictor.MapSpread6Km, near.Spread);
        row.SetSpread(Predictor.MapSpread60Km, far.Spread);
        row.SetIndex(Predictor.MapNorth, scene.Around(SectorKm, 0, SectorRadiusKm).Mean);
        row.SetIndex(Predictor.MapEast, scene.Around(0, SectorKm, SectorRadiusKm).Mean);
        row.SetIndex(Predictor.MapSouth, scene.Around(-SectorKm, 0, SectorRadiusKm).Mean);
        row.SetIndex(Predictor.MapWest, scene.Around(0, -SectorKm, SectorRadiusKm).Mean);
        row.SetDifference(Predictor.MapTrend, scene.TrendPerHour);
        row.Set(Predictor.MotionSpeed, (scene.Motion.SpeedKmh / 30) - 1);
        row.Set(Predictor.MotionConfidence, (4 * scene.Motion.Confidence) - 2);
    }

    /// <summary>Adds what depends on the step's lead, to a row that has the rest.</summary>
    public static void Describe(IssueInputs issue, Period step, PredictorRow row)
    {
        if (issue.Scene is not { } scene)
            return;
        if (scene.HoursTo(step) > DetailHours)
            row.Codes.AsSpan((int)Predictor.MapAge..(int)Predictor.Advected).Clear();
        MapSample narrow = scene.Advected(step), wide = scene.Advected(step, widening: 2.5f);
        row.SetIndex(Predictor.Advected, narrow.Mean);
        row.SetSpread(Predictor.AdvectedSpread, narrow.Spread);
        row.SetIndex(Predictor.AdvectedWide, wide.Mean);
        row.SetSpread(Predictor.AdvectedWideSpread, wide.Spread);
        row.SetIndex(Predictor.AdvectedLow, wide.Mean - wide.Spread);
        row.SetIndex(Predictor.AdvectedHigh, wide.Mean + wide.Spread);
    }
}
