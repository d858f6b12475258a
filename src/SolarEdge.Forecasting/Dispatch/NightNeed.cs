namespace SolarEdge.Forecasting.Dispatch;

/// <summary>Finds the charge that gets the site through the present or coming night without importing.</summary>
internal static class NightNeed
{
    public static NightCharge? Of(
        DispatchSettings site, float[][] paths, int first, StepTerms[] terms, SunChain sun,
        Func<int, Interval> intervalOf)
    {
        int dusk = Next(0, light: false), dawn = Next(dusk, light: true);
        if (dawn == terms.Length)
            return null;
        int midday = dawn;
        for (int step = dawn, sunset = Next(dawn, light: false); step < sunset; step++)
            midday = sun.MeanKw(step) > sun.MeanKw(midday) ? step : midday;
        int peak = 0, start = dusk;
        for (int step = 0; step < dusk; step++)
            peak = sun.MeanKw(step) > sun.MeanKw(peak) ? step : peak;
        while (start > peak && sun.MeanKw(start - 1) < terms[start - 1].LoadKw)
            start--;

        var battery = site.Battery;
        double[] needsKwh = new double[paths.Length];
        for (int i = 0; i < needsKwh.Length; i++)
        {
            for (int step = midday; step >= start; step--)
            {
                double powerKw = Math.Clamp(terms[step].LoadKw - paths[i][first + step], -battery.ChargeKw, battery.DischargeKw);
                needsKwh[i] = Math.Max(0, needsKwh[i] - battery.ChangeKwh(powerKw, terms[step].Hours));
            }
        }
        Array.Sort(needsKwh);
        int covered = (int)Math.Ceiling(site.Confidence * needsKwh.Length - 1e-9);
        double kwh = needsKwh[Math.Clamp(covered, 1, needsKwh.Length) - 1];
        return new(
            new(intervalOf(start).Start, intervalOf(midday).End), site.Confidence, kwh,
            Math.Min(battery.SocPercent(kwh), battery.MaxSocPercent), kwh <= battery.UsableKwh);

        int Next(int step, bool light)
        {
            while (step < terms.Length && (sun.MeanKw(step) > 0) != light)
                step++;
            return step;
        }
    }
}
