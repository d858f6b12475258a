namespace SolarEdge.Forecasting.Satellite;

/// <summary>One daylight image as clear-sky indices of GHI, against the modelled clear sky. It is never changed.</summary>
/// <param name="Time">When it was taken, in Unix seconds.</param>
/// <param name="Grid">At most <see cref="MaxSide"/> pixels a side. Maps on equal grids can be compared pixel by pixel.</param>
/// <param name="SiteRow">Pixel centres are whole numbers, so this is at least -0.5.</param>
/// <param name="Indices">South to north, and west to east within a row. NaN is missing; at least one is not.</param>
internal sealed record IndexMap(string Source, long Time, MapGrid Grid, float SiteRow, float SiteColumn, float[] Indices)
{
    public const int MaxSide = 64;
    public const float MaxIndex = 1.5f;
    public const double KmPerDeg = 111.2;

    public int Rows => Grid.Rows;

    public int Columns => Grid.Columns;

    /// <summary>A pixel's size from south to north.</summary>
    public float RowKm => (float)(Grid.StepDeg * KmPerDeg);

    /// <summary>A pixel's size from west to east, at the site.</summary>
    public float ColumnKm =>
        RowKm * (float)Math.Max(Math.Cos(double.DegreesToRadians(Grid.SouthDeg + (SiteRow * Grid.StepDeg))), 0.05);

    /// <summary>The position in <see cref="Indices"/> of the pixel that holds the site.</summary>
    public int SitePixel => (Nearest(SiteRow, Rows) * Columns) + Nearest(SiteColumn, Columns);

    /// <summary>NaN outside the map.</summary>
    public float this[int row, int column] =>
        (uint)row < Rows && (uint)column < Columns ? Indices[(row * Columns) + column] : float.NaN;

    /// <summary>Whether two maps show the same pixels through the same eyes.</summary>
    public bool IsComparableTo(IndexMap other) => Source == other.Source && Grid == other.Grid;

    public static IndexMap? Persisted(IndexMap? map, StateStream state) => !state.Pass(map is not null) ? null : new(
        state.Text(map?.Source), state.Pass(map?.Time ?? 0), MapWindow.Persisted(map?.Grid, state), state.Pass(map?.SiteRow ?? 0),
        state.Pass(map?.SiteColumn ?? 0), state.Array(map?.Indices)!);

    private static int Nearest(float position, int count) => Math.Clamp((int)MathF.Round(position), 0, count - 1);
}
