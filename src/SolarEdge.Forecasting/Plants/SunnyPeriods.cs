using SolarEdge.Forecasting.Inputs;

namespace SolarEdge.Forecasting.Plants;

/// <summary>
/// Finds the periods of a day in which the light on the plant is known well: the pyranometer was bright and steady or,
/// without one, power ran smoothly and no product spoke of cloud.
/// </summary>
internal sealed class SunnyPeriods(Target power, MeasuredSeries free, Surroundings surroundings)
{
    /// <summary>Lower down, models of the sky and sensors' cosine errors swamp what is looked for.</summary>
    public const double HighSunDeg = 15;

    private const double LowestSunDeg = 5;

    public List<SunnySample> Of(Period daylight, long rowSeconds, double clippedKw)
    {
        long seconds = rowSeconds > 30 * Period.Minute ? Period.Hour : 30 * Period.Minute;
        List<SunnySample> samples = [];
        List<double> skies = [];
        int high = 0;
        for (long start = Period.Floor(daylight.Start, seconds) * seconds; start < daylight.End; start += seconds)
        {
            var period = new Period(start, start + seconds);
            double powerKw = free.Mean(period);
            var sun = power.Sky.Plant!.SunAtCentreOf(period);
            if (!(powerKw > 0.001 * power.Nominal) || 90 - sun.ApparentZenithDeg < LowestSunDeg)
                continue;
            float sky = surroundings.MeasuredSky(period);
            bool measured = !float.IsNaN(sky);
            bool steady = measured ? IsSunnyByPyranometer(period) : IsSunnyByPower(period, clippedKw);
            if (90 - sun.ApparentZenithDeg >= HighSunDeg)
            {
                high++;
                if (steady)
                    skies.Add(measured ? sky : 1);
            }
            float ghiWm2 = (measured && steady ? sky : 1) * (float)power.Sky.ClearGhi.Mean(period);
            samples.Add(new(
                period.Centre, sun, ghiWm2, surroundings.TempAirC(period), (float)powerKw, steady, measured,
                    powerKw >= clippedKw));
        }

        // A hill shades the pyranometer too, and shade breaks a smooth curve, so on a clear day every period counts.
        if (skies.Count * seconds < 2 * Period.Hour)
            return [];
        if (skies.Count < 0.5 * high)
            return samples.FindAll(sample => sample is { IsSteady: true, ByPyranometer: true });
        float daySky = (float)Robust.Median(skies);
        return samples.ConvertAll(sample => sample.IsSteady ? sample : sample with { GhiWm2 = sample.GhiWm2 * daySky });
    }

    private static double Bend(Func<Period, float> indexOver, Period period)
    {
        float index = indexOver(period);
        return Math.Abs(indexOver(period.Shifted(-period.Seconds)) - (2 * index) + indexOver(period.Shifted(period.Seconds)))
            / index;
    }

    private bool IsSunnyByPyranometer(Period period) =>
        surroundings.MeasuredClearness(period) > 0.8 && Bend(surroundings.MeasuredClearness, period) < 0.06;

    private bool IsSunnyByPower(Period period, double clippedKw)
    {
        float Index(Period part) => free.Outcome(part) / power.Level.Over(part);
        float forecast = surroundings.Outlook(period)?.SkyIndex(power, period) ?? float.NaN;
        if (free.Mean(period) >= clippedKw)
            return !(forecast < 0.7);
        return Index(period) > (float.IsNaN(forecast) ? 0.6 : 0.4) && !(forecast < 0.7) && Bend(Index, period) < 0.05;
    }
}
