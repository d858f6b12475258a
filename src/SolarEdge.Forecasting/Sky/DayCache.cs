namespace SolarEdge.Forecasting.Sky;

/// <summary>Values computed once per UTC day. It holds the longest product and the days just past.</summary>
internal sealed class DayCache<T>(Func<long, T> compute) where T : class
{
    private const int Capacity = 32;

    private readonly (long Day, T? Value)[] _entries = new (long, T?)[Capacity];

    public T this[long day]
    {
        get
        {
            ref var entry = ref _entries[day & (Capacity - 1)];
            if (entry.Value is null || entry.Day != day)
                entry = (day, compute(day));
            return entry.Value;
        }
    }
}
