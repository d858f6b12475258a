using SolarEdge.Forecasting.Inputs;

namespace SolarEdge.Forecasting.Experts.Assimilation;

/// <summary>The covariance of the members between a step and the observed periods, localised in time.</summary>
internal static class EnsembleCovariance
{
    /// <summary>A few dozen members show chance correlations between distant hours, so these fade over this time.</summary>
    private const double LocalisationHours = 4;

    /// <summary>
    /// Writes it, the step first, and returns the number of members that it rests on. A source takes part only if one
    /// run of it covers all the periods, since members of different runs have nothing in common.
    /// </summary>
    public static int Write(WeatherOutlook weather, Period step, ReadOnlySpan<Observed> observed, Span<double> covariance)
    {
        int size = observed.Length + 1, sources = 0, members = 0;
        Span<double> means = stackalloc double[size];
        Span<float[]?> series = [null, null, null, null, null];
        covariance.Clear();
        for (int s = 0; s < weather.Sources.Count; s++)
        {
            SourceOutlook source = weather.Sources[s];
            series[0] = source.Members;
            int found = 1;
            while (found < size && (series[found] = MembersOf(source.Run, observed[found - 1].Weather)) is not null)
                found++;
            if (found < size)
                continue;
            (sources, members) = (sources + 1, members + source.Members.Length);
            for (int i = 0; i < size; i++)
            {
                means[i] += Mean(series[i]!);
                for (int j = 0; j <= i; j++)
                    covariance[(i * size) + j] += MeanProduct(series[i]!, series[j]!);
            }
        }
        for (int i = 0; i < size && sources > 0; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                Period one = i == 0 ? step : observed[i - 1].Period, other = j == 0 ? step : observed[j - 1].Period;
                double localisation = Math.Exp(-Math.Abs(one.Centre - other.Centre) / (LocalisationHours * Period.Hour));
                double raw = (covariance[(i * size) + j] / sources) - (means[i] * means[j] / (sources * sources));
                covariance[(i * size) + j] = covariance[(j * size) + i] = raw * localisation;
            }
        }
        return members;
    }

    private static float[]? MembersOf(WeatherRun run, WeatherOutlook? weather)
    {
        for (int s = 0; s < weather?.Sources.Count; s++)
        {
            if (weather.Sources[s].Run == run)
                return weather.Sources[s].Members;
        }
        return null;
    }

    private static double Mean(float[] values)
    {
        double sum = 0;
        foreach (float value in values)
            sum += value;
        return sum / values.Length;
    }

    private static double MeanProduct(float[] a, float[] b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
            sum += (double)a[i] * b[i];
        return sum / a.Length;
    }
}
