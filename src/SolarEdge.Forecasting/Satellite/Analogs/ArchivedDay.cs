namespace SolarEdge.Forecasting.Satellite.Analogs;

/// <summary>The frames of one solar day in order of time, at most one in each half hour.</summary>
internal sealed class ArchivedDay(long number)
{
    public const int SpacingSeconds = 30 * Period.Minute;

    /// <summary>Hourly maps are read between; a longer gap is unknown.</summary>
    private const int LongestGapSeconds = 70 * Period.Minute;

    private Frame[] _frames = [];

    public long Number { get; } = number;

    public Span<Frame> Frames => _frames;

    /// <summary>Appends a frame, unless its half hour has one.</summary>
    public bool TryAdd(in Frame frame)
    {
        if (_frames.Length > 0 && Period.Floor(frame.Time, SpacingSeconds) <= Period.Floor(_frames[^1].Time, SpacingSeconds))
            return false;
        _frames = [.. _frames, frame];
        return true;
    }

    /// <summary>A cell's index at a time, read between frames; NaN if none is near.</summary>
    public float IndexAt(long time, int cell)
    {
        int next = CountBefore(time);
        long since = next > 0 ? time - _frames[next - 1].Time : Period.Day;
        long until = next < _frames.Length ? _frames[next].Time - time : Period.Day;
        if (since + until <= LongestGapSeconds)
            return ((_frames[next - 1].IndexAt(cell) * until) + (_frames[next].IndexAt(cell) * since)) / (since + until);
        return Math.Min(since, until) > SpacingSeconds / 2 ? float.NaN : _frames[since < until ? next - 1 : next].IndexAt(cell);
    }

    /// <summary>A cell's mean index over the known part of a period; NaN if there is none.</summary>
    public float IndexOver(Period period, int cell)
    {
        int parts = (int)Math.Max(period.Seconds / SpacingSeconds, 1), known = 0;
        float sum = 0;
        for (int i = 0; i < parts; i++)
        {
            if (IndexAt(period.Part(i, parts).Centre, cell) is >= 0 and var index)
                (sum, known) = (sum + index, known + 1);
        }
        return sum / known;
    }

    public static ArchivedDay Persisted(ArchivedDay? day, StateStream state) =>
        new(state.Pass(day?.Number ?? 0)) { _frames = state.Array(day?._frames)! };

    private int CountBefore(long time)
    {
        int count = 0;
        while (count < _frames.Length && _frames[count].Time < time)
            count++;
        return count;
    }
}
