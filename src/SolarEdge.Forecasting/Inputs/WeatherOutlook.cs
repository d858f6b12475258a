namespace SolarEdge.Forecasting.Inputs;

/// <summary>What one source says of one step: the members of its newest run that covers it, as indices of the target.</summary>
internal sealed record SourceOutlook(WeatherSource Source, WeatherRun Run, float[] Members, float Mean, bool IsProvidersPower);

/// <summary>What all sources say of one step. Each source counts the same, whatever its number of members.</summary>
internal sealed class WeatherOutlook
{
    private readonly long _knownBy;

    private WeatherOutlook(List<SourceOutlook> sources, long knownBy)
    {
        _knownBy = knownBy;
        Sources = sources;
        foreach (SourceOutlook source in sources)
        {
            Mean += source.Mean / sources.Count;
            Control += source.Members[0] / sources.Count;
        }
        foreach (SourceOutlook source in sources)
        {
            foreach (float member in source.Members)
                Variance += (member - Mean) * (member - Mean) / (source.Members.Length * sources.Count);
        }
    }

    /// <summary>Never empty.</summary>
    public IReadOnlyList<SourceOutlook> Sources { get; }

    public float Mean { get; }

    /// <summary>The mean of the sources' control members.</summary>
    public float Control { get; }

    /// <summary>Within and between the sources; zero for a single member.</summary>
    public float Variance { get; }

    /// <summary>From the runs that had arrived by a time; null if none covers the step.</summary>
    public static WeatherOutlook? Of(WeatherArchive archive, Target target, Period step, long knownBy)
    {
        List<SourceOutlook>? sources = null;
        for (int s = 0; s < archive.Sources.Count; s++)
        {
            WeatherSource source = archive.Sources[s];
            for (int r = 0; r < source.Runs.Count; r++)
            {
                WeatherRun run = source.Runs[r];
                if (run.Available > knownBy || target.Members(run, step) is not { } members)
                    continue;
                (sources ??= []).Add(new(source, run, members, members.Average(), target.SeriesOf(run) == run.Power));
                break;
            }
        }
        return sources is null ? null : new(sources, knownBy);
    }

    /// <summary>From the newest of the runs to the step.</summary>
    public double RunLeadHours(Period step) => (step.Centre - Sources.Max(source => source.Run.Run)) / (double)Period.Hour;

    /// <summary>The sources' mean index over any period, without the plant model; NaN if none covers it.</summary>
    public float SkyIndex(Target target, Period period)
    {
        float sum = 0;
        int count = 0;
        for (int s = 0; s < Sources.Count; s++)
        {
            IReadOnlyList<WeatherRun> runs = Sources[s].Source.Runs;
            for (int r = 0; r < runs.Count; r++)
            {
                if (runs[r].Available > _knownBy || target.SeriesOf(runs[r])?.Mean(period) is not (>= 0 and var index))
                    continue;
                (sum, count) = (sum + index, count + 1);
                break;
            }
        }
        return sum / count;
    }

    /// <summary>The mean of a variable other than GHI and power over the sources that give it; NaN if none does.</summary>
    public float ValueAt(string variable, long time)
    {
        float sum = 0;
        int count = 0;
        for (int s = 0; s < Sources.Count; s++)
        {
            if (Sources[s].Run.ValueAt(variable, time) is var value && !float.IsNaN(value))
                (sum, count) = (sum + value, count + 1);
        }
        return sum / count;
    }

    /// <summary>All members in rising order, with each source resampled to the size of the largest.</summary>
    /// <param name="modelScale">A factor on the members that come from a model's GHI.</param>
    public float[] PooledMembers(float modelScale = 1)
    {
        int size = Sources.Max(source => source.Members.Length);
        var pooled = new float[size * Sources.Count];
        for (int s = 0; s < Sources.Count; s++)
        {
            float[] members = [.. Sources[s].Members];
            Array.Sort(members);
            for (int i = 0; i < size; i++)
                pooled[(s * size) + i] =
                    (Sources[s].IsProvidersPower ? 1 : modelScale) * members[(int)((i + 0.5) * members.Length / size)];
        }
        Array.Sort(pooled);
        return pooled;
    }
}
