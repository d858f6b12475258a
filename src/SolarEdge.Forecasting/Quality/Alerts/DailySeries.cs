namespace SolarEdge.Forecasting.Quality.Alerts;

/// <summary>The latest values of a figure that some days yield.</summary>
internal sealed class DailySeries(int capacity) : IPersistent
{
    private readonly List<double> _values = [];

    public int Count => _values.Count;

    /// <summary>NaN, for a day without the figure, is passed over.</summary>
    public void Add(double value)
    {
        if (!double.IsFinite(value))
            return;
        if (_values.Count == capacity)
            _values.RemoveAt(0);
        _values.Add(value);
    }

    /// <summary>The median of some days, of which the newest has the given age; NaN if there are too few.</summary>
    public double Median(int days, int age = 0) => Sorted(days, age) is { } sorted ? sorted[days / 2] : double.NaN;

    /// <summary>The median of the latest days if all but one reach half of it, and else 0; NaN if there are too few.</summary>
    public double Consensus(int days)
    {
        if (Sorted(days, 0) is not { } sorted)
            return double.NaN;
        double median = sorted[days / 2];
        return (median > 0 ? sorted[1] : sorted[^2]) / median > 0.5 ? median : 0;
    }

    public void Clear() => _values.Clear();

    public void Persist(StateStream state) => state.List(_values);

    private List<double>? Sorted(int days, int age)
    {
        if (age < 0 || days + age > Count)
            return null;
        List<double> sorted = _values.GetRange(Count - age - days, days);
        sorted.Sort();
        return sorted;
    }
}
