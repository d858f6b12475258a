using System.Buffers;

namespace SolarEdge.Forecasting.Satellite.Analogs;

/// <summary>
/// The analogs of one map, translated, weighted and reduced to principal components (Ayet and Tandeo 2018, sections 3.5
/// to 3.6 and 7.1). It serves every step and both variables.
/// </summary>
internal sealed class AnalogSet
{
    private const int Components = 5;

    /// <summary>The components, and the site's own index, which five components would blur.</summary>
    private const int Width = Components + 1;

    /// <summary>Each analog's day, its time less the observation's, and its cell that is moved onto the site.</summary>
    private readonly (ArchivedDay Day, long Shift, int SiteCell)[] _analogs;

    private readonly float[] _offsets, _weights, _unmovedWeights;

    private AnalogSet(in Frame observed, int[] mask, List<(ArchivedDay Day, int Position)> nearest)
    {
        int count = nearest.Count, size = count * mask.Length;
        _analogs = new (ArchivedDay, long, int)[count];
        (_offsets, _weights, _unmovedWeights) = (new float[count * Width], new float[count], new float[count]);
        float[] buffer = ArrayPool<float>.Shared.Rent(2 * size);
        Span<float> maps = buffer.AsSpan(0, size), scratch = buffer.AsSpan(size, size);
        var translation = new Translation(observed, mask);
        for (int n = 0; n < count; n++)
        {
            ref Frame analog = ref nearest[n].Day.Frames[nearest[n].Position];
            (int siteCell, _weights[n], _unmovedWeights[n]) = translation.Match(analog);
            _analogs[n] = (nearest[n].Day, analog.Time - observed.Time, siteCell);
            Translation.Read(analog, mask, siteCell, maps[(n * mask.Length)..]);
            _offsets[(n * Width) + Components] = analog.IndexAt(siteCell) - observed.IndexAt(Frame.Centre);
        }
        ToWeights(_weights);
        ToWeights(_unmovedWeights);

        maps.CopyTo(scratch);
        var components = new PrincipalComponents(scratch, mask.Length, Components);
        Span<float> origin = stackalloc float[Components];
        Translation.Read(observed, mask, Frame.Centre, scratch);
        components.Project(scratch[..mask.Length], origin);
        for (int n = 0; n < count; n++)
        {
            Span<float> scores = _offsets.AsSpan(n * Width, Components);
            components.Project(maps.Slice(n * mask.Length, mask.Length), scores);
            Vectors.AddScaled(scores, origin, -1);
        }
        ArrayPool<float>.Shared.Return(buffer);
    }

    /// <summary>Null when the season has too few analogs.</summary>
    public static AnalogSet? Of(in Frame observed, Season season) =>
        AnalogSearch.Nearest(observed, season.Days) is { Count: >= LocalRegression.LeastPairs } nearest
            ? new(observed, season.Mask.Cells, nearest)
            : null;

    /// <summary>The index of the site's pixel over a step, from the translated successors.</summary>
    public Gaussian? Forecast(Period step)
    {
        Span<float> successors = stackalloc float[_analogs.Length];
        for (int n = 0; n < _analogs.Length; n++)
            successors[n] = _analogs[n].Day.IndexOver(step.Shifted(_analogs[n].Shift), _analogs[n].SiteCell);
        return LocalRegression.Fit(_offsets, successors, _weights);
    }

    /// <summary>The measured index over a step, from what the sensor read at the analogs' times and after them.</summary>
    /// <param name="index">What the sensor read over <paramref name="latest"/>.</param>
    public Gaussian? Downscale(Period step, Period latest, float index, GroundRecord ground)
    {
        Span<float> offsets = stackalloc float[_analogs.Length], successors = stackalloc float[_analogs.Length];
        for (int n = 0; n < _analogs.Length; n++)
        {
            float then = ground.IndexOver(latest.Shifted(_analogs[n].Shift));
            (offsets[n], successors[n]) =
                float.IsNaN(then) ? (0, float.NaN) : (then - index, ground.IndexOver(step.Shifted(_analogs[n].Shift)));
        }
        return LocalRegression.Fit(offsets, successors, _unmovedWeights);
    }

    /// <summary>Equation 7.</summary>
    private static void ToWeights(float[] correlations)
    {
        float[] sorted = [.. correlations];
        Array.Sort(sorted);
        float median = sorted[sorted.Length / 2];
        foreach (ref float value in correlations.AsSpan())
            value = MathF.Exp(value / median);
    }
}
