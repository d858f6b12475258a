namespace SolarEdge.Forecasting.Inputs;

/// <summary>A weather product in the form in which experts read it.</summary>
internal sealed class WeatherRun
{
    /// <summary>No model has skill beyond this.</summary>
    public const long MaxSeconds = 17 * Period.Day;

    private readonly Period _first;
    private readonly Dictionary<string, float[]> _others = [];

    public WeatherRun(WeatherProduct product, SiteSky sky)
    {
        Available = product.Available.ToUnixTimeSeconds();
        // A sender whose clock runs ahead must not outrank the runs that begin after this arrived.
        Run = Math.Min(product.Run.ToUnixTimeSeconds(), Available);
        StatedRun = product.Run;
        _first = Period.Of(new(product.Start, product.Start + product.Step));
        long useful = Math.Max(1, (Available + MaxSeconds - _first.Start) / _first.Seconds);
        (product, int steps) = RunSize.Fit(product, (int)Math.Min(product.Variables.Values.First()[0].Length, useful));
        Bytes = RunSize.BytesOf(product, steps);
        Covered = new(_first.Start, _first.Start + (steps * _first.Seconds));

        foreach ((string name, float[][] members) in product.Variables.OrderBy(pair => pair.Key, StringComparer.Ordinal))
        {
            if (name == Variables.Ghi)
                Ghi = new(members, _first, steps, sky.ClearGhi);
            else if (name == Variables.PowerKw)
                Power = sky.Plant is null ? null : new(members, _first, steps, sky.Plant.ClearPower);
            else
                _others[name] = [.. Enumerable.Range(0, steps).Select(step => IndexSeries.MeanOf(members, step))];
        }
        if (product.Cells is { } cells)
            Cells = new(cells.Rows, cells.Columns, new(cells.Ghi, _first, steps, sky.ClearGhi));
    }

    /// <summary>Passes a run through saved state.</summary>
    public WeatherRun(WeatherRun? run, SiteSky sky, StateStream state)
    {
        (_first, Run, StatedRun, Available, Covered, Bytes) =
            state.Pass(run is null ? default : (run._first, run.Run, run.StatedRun, run.Available, run.Covered, run.Bytes));
        Ghi = IndexSeries.Persisted(run?.Ghi, sky.ClearGhi, state);
        Power = IndexSeries.Persisted(run?.Power, sky.Plant?.ClearPower, state);
        if (IndexSeries.Persisted(run?.Cells?.Series, sky.ClearGhi, state) is { } cells)
            Cells = new(state.Pass(run?.Cells?.Rows ?? 0), state.Pass(run?.Cells?.Columns ?? 0), cells);
        state.Items(
            run?._others ?? [], other => _others.Add(other.Key, other.Value),
            other => new(state.Text(other.Key), state.Array(other.Value)));
    }

    /// <summary>Whether some daylight step has no value.</summary>
    public bool HasGaps => Ghi?.HasGaps == true || Power?.HasGaps == true;

    public long Run { get; }

    public DateTimeOffset StatedRun { get; }

    public long Available { get; }

    public Period Covered { get; }

    public long StepSeconds => _first.Seconds;

    public IndexSeries? Ghi { get; }

    /// <summary>Another provider's forecast of this plant's power.</summary>
    public IndexSeries? Power { get; }

    public CellIndices? Cells { get; }

    public int Bytes { get; }

    /// <summary>The names of the variables other than GHI and power.</summary>
    public Dictionary<string, float[]>.KeyCollection OtherVariables => _others.Keys;

    /// <summary>The members' mean of another variable, interpolated between the steps' centres; NaN if there is none.</summary>
    public float ValueAt(string variable, long time)
    {
        if (!_others.TryGetValue(variable, out float[]? values))
            return float.NaN;
        float position = Math.Clamp((float)(time - _first.Centre) / _first.Seconds, 0, values.Length - 1);
        int before = (int)position;
        return position == before
            ? values[before]
            : values[before] + ((values[before + 1] - values[before]) * (position - before));
    }
}

/// <summary>GHI in the cells around the site, each cell as one member of the series.</summary>
internal sealed record CellIndices(int Rows, int Columns, IndexSeries Series);
