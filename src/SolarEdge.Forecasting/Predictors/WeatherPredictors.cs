using SolarEdge.Forecasting.Inputs;

namespace SolarEdge.Forecasting.Predictors;

/// <summary>
/// What the products say of a step and the hours around it. Models misplace clouds in time, so the neighbouring hours,
/// the humidity and the tendencies tell as much as the step's own value.
/// </summary>
internal static class WeatherPredictors
{
    private const int Reach = 7;
    private const float TwilightWm2 = 150;

    public static void Describe(Period step, WeatherOutlook weather, Target target, PredictorRow row)
    {
        row.Set(Predictor.HasWeather, 2);
        row.Set(Predictor.RunLead, 1.5 * Math.Log(Math.Clamp(weather.RunLeadHours(step), 3, 96) / 24));
        row.Set(Predictor.ModelStep, Math.Log(weather.Sources.Min(source => source.Run.StepSeconds) / (double)Period.Hour));
        row.SetIndex(Predictor.ModelIndex, weather.Mean);
        DescribeMembers(weather, row);
        DescribeHours(step, weather, target, row);
        DescribeOtherRunsAndCells(step, weather, target, row);
        DescribeAir(step.Centre, weather, target, row);
    }

    private static void DescribeMembers(WeatherOutlook weather, PredictorRow row)
    {
        if (weather.Sources is [{ Members.Length: 1 }])
            return;
        float[] members = weather.PooledMembers();
        row.Set(Predictor.HasSpread, 2);
        row.SetSpread(Predictor.ModelSpread, Math.Sqrt(weather.Variance));
        row.SetDifference(Predictor.ModelLow, members[members.Length / 10] - weather.Mean);
        row.SetDifference(
            Predictor.ModelMedian, ((members[members.Length / 2] + members[(members.Length - 1) / 2]) / 2) - weather.Mean);
        row.SetDifference(Predictor.ModelHigh, members[^(1 + (members.Length / 10))] - weather.Mean);
    }

    private static void DescribeHours(Period step, WeatherOutlook weather, Target target, PredictorRow row)
    {
        long unit = Math.Max(Period.Hour, step.Seconds / 3);
        Span<float> indices = stackalloc float[(2 * Reach) + 1], weights = stackalloc float[(2 * Reach) + 1];
        float own = weather.SkyIndex(target, step);
        for (int i = 0; i < indices.Length; i++)
        {
            var hour = Period.Around(step.Centre + ((i - Reach) * unit), unit);
            float clear = (float)target.Sky.ClearGhi.Mean(hour);
            indices[i] = clear > 0 ? weather.SkyIndex(target, hour) : float.NaN;
            weights[i] = float.IsNaN(indices[i]) ? 0 : clear;
        }
        // An hour in the dark or beyond the run repeats its neighbour, and so, in part, does one of twilight.
        static float Believed(float index, float clearWm2, float neighbour) =>
            clearWm2 > 0 ? float.Lerp(neighbour, Math.Min(index, 1.3f), Math.Min(clearWm2 / TwilightWm2, 1)) : neighbour;
        if (weights[Reach] == 0)
            (indices[Reach], weights[Reach]) = (own, 1);
        for (int i = 1; i <= Reach; i++)
        {
            indices[Reach - i] = Believed(indices[Reach - i], weights[Reach - i], indices[Reach - i + 1]);
            indices[Reach + i] = Believed(indices[Reach + i], weights[Reach + i], indices[Reach + i - 1]);
        }

        row.SetIndex(Predictor.ModelSkyIndex, own);
        row.SetIndex(Predictor.ModelBefore1, indices[Reach - 1]);
        row.SetIndex(Predictor.ModelAfter1, indices[Reach + 1]);
        row.SetIndex(Predictor.ModelBefore2, indices[Reach - 2]);
        row.SetIndex(Predictor.ModelAfter2, indices[Reach + 2]);
        row.SetIndex(Predictor.ModelBefore4, (indices[Reach - 3] + indices[Reach - 4]) / 2);
        row.SetIndex(Predictor.ModelAfter4, (indices[Reach + 3] + indices[Reach + 4]) / 2);
        row.SetIndex(Predictor.ModelMean3, Window(indices, weights, 1).Mean);
        var (mean7, variability7, darkest, brightest) = Window(indices, weights, 3);
        var (mean15, variability15, _, _) = Window(indices, weights, Reach);
        row.SetIndex(Predictor.ModelMean7, mean7);
        row.SetIndex(Predictor.ModelMean15, mean15);
        row.SetSpread(Predictor.ModelVariability7, 2 * variability7);
        row.SetSpread(Predictor.ModelVariability15, 2 * variability15);
        row.SetIndex(Predictor.ModelDarkest, darkest);
        row.SetIndex(Predictor.ModelBrightest, brightest);
    }

    private static (float Mean, float Variability, float Darkest, float Brightest) Window(
        Span<float> indices, Span<float> weights, int reach)
    {
        float sum = 0, total = 0, changes = 0, pairs = 1e-6f, darkest = float.MaxValue, brightest = 0;
        for (int i = Reach - reach; i <= Reach + reach; i++)
        {
            sum += weights[i] * indices[i];
            total += weights[i];
            if (weights[i] > 0.2f * weights[Reach])
                (darkest, brightest) = (Math.Min(darkest, indices[i]), Math.Max(brightest, indices[i]));
            if (i == Reach - reach)
                continue;
            float weight = Math.Min(weights[i], weights[i - 1]);
            changes += weight * Math.Abs(indices[i] - indices[i - 1]);
            pairs += weight;
        }
        return (sum / total, changes / pairs, darkest, brightest);
    }

    private static void DescribeOtherRunsAndCells(Period step, WeatherOutlook weather, Target target, PredictorRow row)
    {
        const int MaxEarlierRuns = 3;
        float change = 0;
        foreach (SourceOutlook source in weather.Sources)
        {
            float newest = target.SeriesOf(source.Run)!.Mean(step), sum = 0;
            int count = 0;
            for (int r = 0; r < source.Source.Runs.Count && count < MaxEarlierRuns; r++)
            {
                WeatherRun run = source.Source.Runs[r];
                if (run.Run < source.Run.Run && target.SeriesOf(run)?.Mean(step) is >= 0 and var earlier)
                    (sum, count) = (sum + earlier - newest, count + 1);
            }
            change += count > 0 ? sum / count : 0;

            if (source.Run.Cells?.Series is { } series && new float[series.MemberCount] is var cells
                && series.TryMembers(step, cells))
            {
                float mean = cells.Average();
                row.SetDifference(Predictor.CellsMean, mean - newest);
                row.SetSpread(Predictor.CellsSpread, Math.Sqrt(cells.Average(cell => (cell - mean) * (cell - mean))));
            }
        }
        row.SetDifference(Predictor.EarlierRuns, change / weather.Sources.Count);
    }

    private static void DescribeAir(long time, WeatherOutlook weather, Target target, PredictorRow row)
    {
        float At(string variable, int hours = 0) => weather.ValueAt(variable, time + (hours * Period.Hour));
        float Tendency(string variable, int hours) => At(variable, hours) - At(variable, -hours);
        double DewC(int hours) => At(Variables.TempDew, hours) is var dewC && !float.IsNaN(dewC)
            ? dewC
            : DewPointC(At(Variables.TempAir, hours), At(Variables.RelativeHumidity, hours));
        double Depression(int hours) => (1.2 * Math.Sqrt(Math.Max(At(Variables.TempAir, hours) - DewC(hours), 0))) - 3.3;

        if (!weather.Sources.Any(source => source.Run.OtherVariables.Count > 0))
            return;
        row.Set(Predictor.HasHumidity, double.IsNaN(Depression(0)) ? double.NaN : 2);
        row.Set(Predictor.TempAir, (At(Variables.TempAir) - 15) / 9);
        row.Set(Predictor.TempDew, (DewC(0) - 5) / 8);
        row.Set(Predictor.DewDepression, Depression(0));
        row.Set(Predictor.DewDepressionEarlier, Depression(-3));
        row.Set(Predictor.DewDepressionLater, Depression(3));
        row.Set(Predictor.DewTendency, PredictorRow.Squash((DewC(2) - DewC(-2)) / 1.5));
        row.Set(Predictor.TempTendency, Tendency(Variables.TempAir, 1) / 1.8);
        row.Set(Predictor.TempTendencyLong, Tendency(Variables.TempAir, 4) / 5);
        row.Set(Predictor.PressureAnomaly, PressureAnomalyHpa(At(Variables.Pressure), target.Sky.Sun.Location.AltitudeM) / 8);
        row.Set(Predictor.PressureTendency, PredictorRow.Squash(Tendency(Variables.Pressure, 1) / 0.7));
        row.Set(Predictor.PressureTendencyLong, PredictorRow.Squash(Tendency(Variables.Pressure, 4) / 2));
        row.Set(Predictor.CloudCover, (At(Variables.CloudCover) - 50) / 30);
        row.Set(Predictor.Precipitation, 3 * Math.Sqrt(Math.Max(At(Variables.Precipitation), 0)));
        row.Set(Predictor.WindSpeed, (At(Variables.WindSpeed) - 3.5) / 2);
    }

    /// <summary>The Magnus formula, with the coefficients of Alduchov and Eskridge (1996).</summary>
    private static double DewPointC(double tempAirC, double humidityPercent)
    {
        double gamma = Math.Log(Math.Clamp(humidityPercent, 1, 100) / 100) + (17.625 * tempAirC / (243.04 + tempAirC));
        return 243.04 * gamma / (17.625 - gamma);
    }

    /// <summary>Against the standard atmosphere at the site or at sea level, whichever the product is nearer to.</summary>
    private static double PressureAnomalyHpa(double pressureHpa, double altitudeM)
    {
        const double SeaLevelHpa = 1013.25;
        double surfaceHpa = SeaLevelHpa * Math.Exp(-altitudeM / 8400);
        return pressureHpa - (altitudeM > 500 && pressureHpa > (surfaceHpa + SeaLevelHpa) / 2 ? SeaLevelHpa : surfaceHpa);
    }
}
