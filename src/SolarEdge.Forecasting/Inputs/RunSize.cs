namespace SolarEdge.Forecasting.Inputs;

/// <summary>Cuts a run down to what a gateway can keep of every source. A usual ensemble takes a tenth of that.</summary>
internal static class RunSize
{
    public const int MaxBytes = 1 << 20;

    /// <summary>The middle cells of an odd side; an even side keeps one more.</summary>
    public const int FewCellsPerSide = 5;

    public const int FewMembers = 64;

    /// <summary>Besides its members, a series keeps their mean, the clear sky and its centroid.</summary>
    private const int SeriesExtras = 3;

    private const int OverheadBytes = 128;

    public static int BytesOf(WeatherProduct product, int steps) =>
        (OverheadBytes * (product.Variables.Count + 4)) + (steps * BytesPerStep(product));

    /// <summary>It gives up the outer cells, then the last members, then the last steps, as far as need be.</summary>
    public static (WeatherProduct Product, int Steps) Fit(WeatherProduct product, int steps)
    {
        if (BytesOf(product, steps) > MaxBytes && product.Cells is { } cells)
            product = product with { Cells = Middle(cells) };
        if (BytesOf(product, steps) > MaxBytes)
        {
            product = product with
            {
                Variables = product.Variables.ToDictionary(
                    pair => pair.Key, pair => KeepsMembers(pair.Key) ? [.. pair.Value.Take(FewMembers)] : pair.Value),
            };
        }
        return (product, Math.Min(steps, (MaxBytes - BytesOf(product, 0)) / BytesPerStep(product)));
    }

    private static bool KeepsMembers(string variable) => variable is Variables.Ghi or Variables.PowerKw;

    private static int BytesPerStep(WeatherProduct product) => sizeof(float) * (
        product.Variables.Sum(pair => KeepsMembers(pair.Key) ? pair.Value.Length + SeriesExtras : 1)
        + ((product.Cells?.Ghi.Length + SeriesExtras) ?? 0));

    private static WeatherCells Middle(WeatherCells cells)
    {
        static int Margin(int side) => Math.Max(side - FewCellsPerSide, 0) / 2;
        (int south, int west) = (Margin(cells.Rows), Margin(cells.Columns));
        (int rows, int columns) = (cells.Rows - (2 * south), cells.Columns - (2 * west));
        return new(rows, columns, cells.StepDeg,
            [.. Enumerable.Range(south, rows).SelectMany(row => cells.Ghi.Skip((row * cells.Columns) + west).Take(columns))]);
    }
}
