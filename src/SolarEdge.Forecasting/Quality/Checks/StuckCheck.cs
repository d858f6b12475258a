namespace SolarEdge.Forecasting.Quality.Checks;

/// <summary>
/// Finds a value that repeats for longer than chance explains. Each repeat counts by how far the value should have moved,
/// in steps of the logger's resolution. So fine data is judged in three rows, while whole numbers may rest at a clear noon.
/// </summary>
internal sealed class StuckCheck(Channel channel, Resolution resolution, PlantResponse? plant) : IPersistent
{
    /// <summary>The natural logarithm of the odds against chance at which a run is stuck.</summary>
    private const double EnoughEvidence = 8;

    /// <summary>Calm, saturated air and a dry day are constant by nature, and so are states.</summary>
    private readonly long _weatherPatienceSeconds = channel.Variable switch
    {
        Variables.TempAir or Variables.TempModule or Variables.TempDew or Variables.WindSpeed => 12 * Period.Hour,
        Variables.Pressure => Period.Day,
        _ => long.MaxValue,
    };

    private int _rows;
    private long _start;
    private double _evidence, _expectedChange, _lowestClear, _highestClear;
    private double _earlierPlateau = double.NaN;
    private bool _isStuck;

    public void Check()
    {
        ref Row row = ref channel[0];
        bool repeats = channel.Count > 1 && Math.Abs(row.Value - channel[1].Value) <= 1e-9 * Math.Abs(row.Value)
            && (channel.Unbroken > 1 || _isStuck || row.Period.Start - channel[1].Period.End <= 15 * Period.Minute);
        if (!repeats)
        {
            Restart(row);
            return;
        }
        _rows = Math.Min(_rows + 1, int.MaxValue - 1);
        if (_isStuck)
        {
            channel.Flag(0, FailedChecks.Stuck);
        }
        else if (channel.FollowsSun ? IsSunlightStuck(row) : IsWeatherStuck(row))
        {
            _isStuck = true;
            channel.FlagLatest(_rows, FailedChecks.Stuck);
        }
    }

    public void Persist(StateStream state)
    {
        state.Value(ref _rows).Value(ref _start).Value(ref _evidence).Value(ref _expectedChange);
        state.Value(ref _lowestClear).Value(ref _highestClear).Value(ref _earlierPlateau).Value(ref _isStuck);
    }

    private void Restart(in Row row)
    {
        if (_rows >= 3)
            _earlierPlateau = channel[1].Value > 0.01 * channel.Nominal ? channel[1].Value : _earlierPlateau;
        (_rows, _start, _evidence, _isStuck) = (1, row.Period.Start, 0, false);
        _lowestClear = _highestClear = row.Clear;
    }

    private bool IsWeatherStuck(in Row row) =>
        _rows >= 8 && row.Period.End - _start >= _weatherPatienceSeconds * (resolution.At(row.Value) < 0.5 ? 1d : 2d)
        && (row.Value > 1 || channel.Variable != Variables.WindSpeed);

    private bool IsSunlightStuck(in Row row)
    {
        // No light and no power are lasting states. Whether they are credible is for other checks to say.
        if (row.Value <= (channel.IsPower ? 0.01 : 0.005) * channel.Nominal)
            return false;
        (_lowestClear, _highestClear) = (Math.Min(_lowestClear, row.Clear), Math.Max(_highestClear, row.Clear));
        double step = Math.Min(resolution.At(row.Value), 0.01 * channel.Nominal);
        if (_rows == 2)
        {
            _expectedChange = channel.Count < 4 ? 0 : Math.Min(
                Math.Abs(channel[1].Value - channel[2].Value), Math.Abs(channel[2].Value - channel[3].Value));
        }
        double index = _highestClear > 0 ? Math.Min(row.Value / _highestClear, 1) : 0;
        double bySun = index * Math.Abs(row.Clear - channel[1].Clear);
        _evidence += Math.Log(Math.Max(Math.Max(_expectedChange, bySun / 2) / step, 1));
        // How lively the sky was says less and less about how lively it is.
        _expectedChange *= 0.7;
        if (_rows < 3)
            return false;
        if (channel.IsPower && (channel.CurtailedUntil >= row.Period.Start || MayBeLimit(row.Value)))
            return row.Clear <= 0;
        // Thickening cloud can hold off a rising sun for a few rows, but not for many.
        double missedSteps = index * (_highestClear - _lowestClear) / step;
        long minutes = (row.Period.End - _start) / Period.Minute;
        return _evidence >= EnoughEvidence
            || (_rows >= 5 && minutes >= 20 && missedSteps > (minutes >= 40 && _rows >= 8 ? 2 : 4));
    }

    /// <summary>A limit holds power at the top of its range, at a round figure, or at the same as before.</summary>
    private bool MayBeLimit(double powerKw)
    {
        static bool IsWhole(double number) => Math.Abs(number - Math.Round(number)) < 1e-6;
        return powerKw >= 0.95 * Math.Min(channel.Peak, channel.Nominal) || powerKw == _earlierPlateau
            || IsWhole(powerKw / Math.Pow(10, Math.Floor(Math.Log10(powerKw)) - 1))
            || (plant is not null && IsWhole(100 * powerKw / plant.AcLimitKw));
    }
}
