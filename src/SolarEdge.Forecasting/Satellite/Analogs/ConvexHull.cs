namespace SolarEdge.Forecasting.Satellite.Analogs;

/// <summary>The convex hull of cells of a small square grid, by Andrew's monotone chain over the ends of its rows.</summary>
internal static class ConvexHull
{
    /// <summary>Marks the cells whose centres lie in or on the hull of the chosen cells' centres.</summary>
    public static void Fill(ReadOnlySpan<bool> chosen, int side, Span<bool> inside)
    {
        Span<(int Row, int Column)> west = stackalloc (int, int)[side], east = stackalloc (int, int)[side];
        int westCount = 0, eastCount = 0;
        for (int row = 0; row < side; row++)
        {
            ReadOnlySpan<bool> cells = chosen.Slice(row * side, side);
            if (!cells.Contains(true))
                continue;
            Extend(west, ref westCount, (row, cells.IndexOf(true)));
            // Mirrored, so that one rule serves both sides.
            Extend(east, ref eastCount, (row, side - 1 - cells.LastIndexOf(true)));
        }
        inside.Clear();
        for (int row = west[0].Row; westCount > 0 && row <= west[westCount - 1].Row; row++)
        {
            int from = Margin(west[..westCount], row), to = side - Margin(east[..eastCount], row);
            inside.Slice((row * side) + from, Math.Max(to - from, 0)).Fill(true);
        }
    }

    private static void Extend(Span<(int Row, int Column)> chain, ref int count, (int Row, int Column) next)
    {
        for (; count >= 2; count--)
        {
            var (from, last) = (chain[count - 2], chain[count - 1]);
            if ((last.Column - from.Column) * (next.Row - from.Row) < (next.Column - from.Column) * (last.Row - from.Row))
                break;
        }
        chain[count++] = next;
    }

    /// <summary>How many cells of a row lie outside a chain.</summary>
    private static int Margin(ReadOnlySpan<(int Row, int Column)> chain, int row)
    {
        int i = 0;
        while (chain[i].Row < row)
            i++;
        if (chain[i].Row == row)
            return chain[i].Column;
        var (from, to) = (chain[i - 1], chain[i]);
        int rows = to.Row - from.Row;
        return ((from.Column * (to.Row - row)) + (to.Column * (row - from.Row)) + rows - 1) / rows;
    }
}
