namespace SolarEdge.Formats.Measurements;

/// <summary>The two ends of a row, in ticks of UTC.</summary>
/// <param name="IsLocal">The ticks are still those of the clock on the wall, and have no place in UTC.</param>
internal readonly record struct RowTime(long Start, long End, int Line, bool IsLocal = false);
