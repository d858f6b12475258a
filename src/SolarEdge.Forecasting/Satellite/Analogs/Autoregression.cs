using SolarEdge.Forecasting.Fitting;

namespace SolarEdge.Forecasting.Satellite.Analogs;

/// <summary>
/// The adaptive VAR(1) of one season (Ayet and Tandeo 2018, section 5.3): for each lead, a regression of the site's index
/// on the mask. A young archive has fewer independent maps than the mask has cells, so the cells beyond the site's
/// neighbours enter by their principal components, and the slopes are shrunk.
/// </summary>
internal sealed class Autoregression
{
    private const int Components = 10;
    private const int Width = 1 + 9 + Components;
    private const int LeadSeconds = 30 * Period.Minute;
    private const int Leads = 16;
    private const int MapsForComponents = 300;
    private const int LeastRows = 2 * Width;

    /// <summary>The penalty at a lead of an hour. It grows with the lead, as the noise and its persistence do.</summary>
    private const double PenaltyPerHour = 1;

    /// <summary>Makes the intercept's coefficient so small that the penalty leaves it alone.</summary>
    private const float Intercept = 100;

    private readonly int[] _mask;
    private readonly PrincipalComponents _components;
    private readonly (float[] Slopes, float Deviation)?[] _fits = new (float[], float)?[Leads];

    /// <summary>Learns from the days that were over when the season was chosen.</summary>
    public Autoregression(Season season)
    {
        _mask = season.Mask.Cells;
        (ArchivedDay Day, int Position)[] maps =
        [
            .. from day in season.Days
               where day.Number < season.DayNumber
               from position in Enumerable.Range(0, day.Frames.Length)
               where day.Frames[position].Features.IsKnown
               select (day, position),
        ];
        int sampled = Math.Min(maps.Length, MapsForComponents);
        var sample = new float[sampled * _mask.Length];
        for (int i = 0; i < sampled; i++)
        {
            (ArchivedDay day, int position) = maps[i * maps.Length / sampled];
            Translation.Read(day.Frames[position], _mask, Frame.Centre, sample.AsSpan(i * _mask.Length));
        }
        _components = new(sample, _mask.Length, Components);

        var rows = new float[maps.Length * Width];
        for (int i = 0; i < maps.Length; i++)
            Describe(maps[i].Day.Frames[maps[i].Position], rows.AsSpan(i * Width, Width));
        var outcomes = new float[maps.Length];
        for (int lead = 0; lead < Leads; lead++)
        {
            foreach ((int i, (ArchivedDay day, int position)) in maps.Index())
                outcomes[i] = day.IndexAt(day.Frames[position].Time + (lead * LeadSeconds), Frame.Centre);
            _fits[lead] = Fit(rows, outcomes, PenaltyPerHour * Math.Max(lead, 0.1) * LeadSeconds / Period.Hour);
        }
    }

    /// <summary>The index of the site's pixel at a time, read between the fitted leads; null beyond them.</summary>
    public Gaussian? Forecast(in Frame observed, long time)
    {
        float position = (float)Math.Max(time - observed.Time, 0) / LeadSeconds;
        int lead = (int)position;
        if (lead + 1 >= Leads || _fits[lead] is not { } near || _fits[lead + 1] is not { } far)
            return null;
        Span<float> row = stackalloc float[Width];
        Describe(observed, row);
        float mean = float.Lerp(Vectors.Dot(near.Slopes, row), Vectors.Dot(far.Slopes, row), position - lead);
        return new(Math.Max(mean, 0), float.Lerp(near.Deviation, far.Deviation, position - lead));
    }

    private static (float[], float)? Fit(float[] rows, float[] outcomes, double penalty)
    {
        int[] known = [.. Enumerable.Range(0, outcomes.Length).Where(i => !float.IsNaN(outcomes[i]))];
        if (known.Length < LeastRows)
            return null;
        var sums = new LeastSquares();
        foreach (int i in known)
            sums.Add(rows.AsSpan(i * Width, Width), outcomes[i], 1);
        float[] slopes = sums.Solve(penalty);
        double squares = known.Sum(i => Math.Pow(outcomes[i] - Vectors.Dot(slopes, rows.AsSpan(i * Width, Width)), 2));
        return (slopes, (float)Math.Sqrt(squares / (known.Length - Width)));
    }

    private void Describe(in Frame frame, Span<float> row)
    {
        row[0] = Intercept;
        float site = frame.IndexAt(Frame.Centre);
        for (int i = 0; i < 9; i++)
        {
            int cell = Frame.Centre + (((i / 3) - 1) * Frame.Side) + (i % 3) - 1;
            row[1 + i] = cell == Frame.Centre ? site : frame.IndexAt(cell) - site;
        }
        Span<float> indices = stackalloc float[_mask.Length];
        Translation.Read(frame, _mask, Frame.Centre, indices);
        _components.Project(indices, row[^Components..]);
    }
}
