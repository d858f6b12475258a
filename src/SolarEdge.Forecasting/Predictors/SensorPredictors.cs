using SolarEdge.Forecasting.Inputs;

namespace SolarEdge.Forecasting.Predictors;

/// <summary>The sky as the site's own sensor last saw it, and how that differed from the products.</summary>
internal static class SensorPredictors
{
    private const int Slots = 36;
    private const int SlotsPerHour = Period.Hour / SunTable.SlotSeconds;

    /// <summary>Last evening still says something of this morning.</summary>
    private const long MaxAgeSeconds = 20 * Period.Hour;

    public static PredictorRow Describe(IssueInputs issue, VariableInputs inputs)
    {
        var row = PredictorRow.Empty();
        Target target = inputs.Target;
        if (!issue.UsesSensor || target.Measured.LatestDaylight is not var (period, index)
            || issue.Issued - period.End > MaxAgeSeconds)
            return row;
        long end = period.End;
        float latest = index / target.Level.Over(period);
        row.Set(Predictor.HasSensor, 2);
        row.Set(Predictor.SensorAge, 0.8 * Math.Log(1 + (Math.Max(issue.Issued - end, 0) / 600.0)));
        row.Set(Predictor.SensorRowLength, Math.Log(Math.Max(period.Seconds, SunTable.SlotSeconds) / 900.0));
        row.Set(Predictor.SensorSunHeight, 1.3 + Math.Log(target.Sky.ClearGhi.Mean(period) / 1000));
        row.SetIndex(Predictor.Latest, latest);

        // A window without measurements repeats the one after it.
        float filled = latest;
        float Window(Predictor predictor, int fromMinutes, int toMinutes)
        {
            float value = target.MeasuredIndex(new(end - (toMinutes * Period.Minute), end - (fromMinutes * Period.Minute)));
            row.SetIndex(predictor, filled = float.IsNaN(value) ? filled : value);
            return filled;
        }
        Window(Predictor.Before5Minutes, 5, 10);
        Window(Predictor.Before15Minutes, 15, 30);
        Window(Predictor.Before30Minutes, 30, 60);
        Window(Predictor.Before1Hour, 60, 120);
        Window(Predictor.Before2Hours, 120, 180);
        float quarter = Window(Predictor.Last15Minutes, 0, 15), hour = Window(Predictor.LastHour, 0, 60);
        float threeHours = Window(Predictor.Last3Hours, 0, 180);
        Window(Predictor.Last8Hours, 0, 480);
        Window(Predictor.LastDay, 0, 1800);
        row.SetDifference(Predictor.LastChange,
            latest - target.MeasuredIndex(Period.Before(period.Start, Math.Max(period.Seconds, SunTable.SlotSeconds))));
        DescribeVariability(target, end, latest, row);

        float? ModelIndex(int hours) => inputs.WeatherAt(issue, Period.Before(end, hours * Period.Hour))?.Mean;
        if (ModelIndex(hours: 1) is { } modelNow)
        {
            row.Set(Predictor.HasModelNow, 2);
            row.SetIndex(Predictor.ModelNow, modelNow);
            row.SetDifference(Predictor.ErrorNow, hour - modelNow);
            row.SetDifference(Predictor.Error3Hours, threeHours - (ModelIndex(hours: 3) ?? modelNow));
        }
        if (inputs.Pyranometer is { } pyranometer)
        {
            row.SetDifference(
                Predictor.PyranometerExcess, pyranometer.MeasuredIndex(Period.Before(end, 15 * Period.Minute)) - quarter);
            row.SetDifference(
                Predictor.PyranometerExcessHour, pyranometer.MeasuredIndex(Period.Before(end, 2 * Period.Hour)) - hour);
        }
        return row;
    }

    private static void DescribeVariability(Target target, long end, float latest, PredictorRow row)
    {
        float changes = 0, darkest = latest, brightest = latest, later = float.NaN;
        int count = 0;
        for (int slot = 1; slot <= Slots; slot++)
        {
            float index = target.MeasuredIndex(Period.Before(end - ((slot - 1) * SunTable.SlotSeconds), SunTable.SlotSeconds));
            if (!float.IsNaN(index))
            {
                if (!float.IsNaN(later))
                    (changes, count) = (changes + Math.Abs(index - later), count + 1);
                (darkest, brightest, later) = (Math.Min(darkest, index), Math.Max(brightest, index), index);
            }
            float variability = 3 * changes / Math.Max(count, 1);
            if (slot == (SlotsPerHour / 2) + 1)
                row.SetSpread(Predictor.Variability30Minutes, variability);
            if (slot == SlotsPerHour + 1)
            {
                row.SetSpread(Predictor.VariabilityHour, variability);
                row.SetIndex(Predictor.DarkestHour, darkest);
                row.SetIndex(Predictor.BrightestHour, brightest);
            }
        }
        row.SetSpread(Predictor.Variability3Hours, 3 * changes / Math.Max(count, 1));
        row.SetIndex(Predictor.Brightest3Hours, brightest);
    }
}
