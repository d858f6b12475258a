namespace SolarEdge.Forecasting.Satellite.Analogs;

/// <summary>Lays a frame's cells over maps. Their size is in degrees, so that maps on different grids stay comparable.</summary>
internal sealed record Lattice(double CellDeg)
{
    /// <summary>Cells of whole pixels that come nearest to reaching the map's farthest edge.</summary>
    public static Lattice For(IndexMap map)
    {
        (int row, int column) = Math.DivRem(map.SitePixel, map.Columns);
        int farthest = Math.Max(Math.Max(row, map.Rows - 1 - row), Math.Max(column, map.Columns - 1 - column));
        return new(map.Grid.StepDeg * Math.Max(Math.Round(farthest / (Frame.Reach + 0.5)), 1));
    }

    public static Lattice? Persisted(Lattice? lattice, StateStream state) =>
        state.Pass(lattice?.CellDeg) is { } cellDeg ? new(cellDeg) : null;

    public bool IsLike(Lattice other) => other.CellDeg / CellDeg is > 0.6 and < 1.7;

    /// <summary>The cell that holds a pixel's centre; null beyond the frame.</summary>
    public int? CellOf(IndexMap map, int pixel)
    {
        int Along(int offset) => (int)Math.Floor(((offset + 1e-6) * map.Grid.StepDeg / CellDeg) + 0.5) + Frame.Reach;
        int row = Along((pixel / map.Columns) - (map.SitePixel / map.Columns));
        int column = Along((pixel % map.Columns) - (map.SitePixel % map.Columns));
        return (uint)row < Frame.Side && (uint)column < Frame.Side ? (row * Frame.Side) + column : null;
    }

    /// <summary>Null when no cell has a value.</summary>
    public Frame? Digest(IndexMap map)
    {
        (int siteRow, int siteColumn) = Math.DivRem(map.SitePixel, map.Columns);
        double pixels = CellDeg / map.Grid.StepDeg;
        Span<(int First, int End)> spans = stackalloc (int, int)[Frame.Side];
        for (int i = 0; i < Frame.Side; i++)
        {
            double centre = (i - Frame.Reach) * pixels, half = Math.Max(pixels, 1) / 2;
            spans[i] = ((int)Math.Ceiling(centre - half - 1e-6), (int)Math.Ceiling(centre + half - 1e-6));
        }

        var frame = new Frame { Time = map.Time };
        float total = 0, known = 0;
        for (int cell = 0; cell < Frame.CellCount; cell++)
        {
            var (rows, columns) = (spans[cell / Frame.Side], spans[cell % Frame.Side]);
            float sum = 0, count = 0;
            for (int row = Math.Max(siteRow + rows.First, 0); row < Math.Min(siteRow + rows.End, map.Rows); row++)
            {
                int end = Math.Min(siteColumn + columns.End, map.Columns);
                for (int column = Math.Max(siteColumn + columns.First, 0); column < end; column++)
                {
                    if (map[row, column] is >= 0 and var index)
                        (sum, count) = (sum + index, count + 1);
                }
            }
            frame.Cells[cell] = Frame.Encode(sum / count);
            if (count > 0)
                (total, known) = (total + (sum / count), known + 1);
        }
        frame.Mean = Frame.Encode(total / known);
        frame.Site = map.Indices[map.SitePixel] is >= 0 and var site ? Frame.Encode(site) : frame.Filled(Frame.Centre);
        return known > 0 ? frame : null;
    }
}
