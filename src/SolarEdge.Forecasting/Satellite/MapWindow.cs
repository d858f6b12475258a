using SolarEdge.Physics;

namespace SolarEdge.Forecasting.Satellite;

/// <summary>
/// The part of a product's grid that is kept. A grid that is too large is averaged in blocks of up to about 5 km, and
/// then cropped around the site.
/// </summary>
internal sealed class MapWindow
{
    private const double CoarsestBlockDeg = 0.05;

    private readonly int _block;
    private readonly int _firstRow;
    private readonly int _firstColumn;

    public MapWindow(MapGrid original, Location site)
    {
        Original = original;
        (double row, double column) = Locate(original, site);
        int needed = (Math.Max(original.Rows, original.Columns) + IndexMap.MaxSide - 1) / IndexMap.MaxSide;
        _block = Math.Clamp((int)Math.Round(CoarsestBlockDeg / original.StepDeg), 1, needed);
        (_firstRow, int rows) = Crop(row, original.Rows);
        (_firstColumn, int columns) = Crop(column, original.Columns);

        double south = _firstRow + ((_block - 1) / 2.0), west = _firstColumn + ((_block - 1) / 2.0), stepDeg = original.StepDeg;
        Grid = new(original.SouthDeg + (south * stepDeg), original.WestDeg + (west * stepDeg), _block * stepDeg, rows, columns);
        (SiteRow, SiteColumn) = ((float)((row - south) / _block), (float)((column - west) / _block));
    }

    public MapGrid Original { get; }

    public MapGrid Grid { get; }

    public float SiteRow { get; }

    public float SiteColumn { get; }

    /// <summary>Whether the site lies in one of a grid's pixels.</summary>
    public static bool Contains(MapGrid grid, Location site)
    {
        const double Reach = 0.501;
        (double row, double column) = Locate(grid, site);
        return row >= -Reach && row <= grid.Rows - 1 + Reach && column >= -Reach && column <= grid.Columns - 1 + Reach;
    }

    /// <summary>The mean of the known values in each kept pixel, in a new array.</summary>
    public float[] Cut(float[] values)
    {
        var kept = new float[Grid.Rows * Grid.Columns];
        for (int row = 0; row < Grid.Rows; row++)
        {
            int south = _firstRow + (row * _block);
            if (_block == 1)
            {
                Array.Copy(values, (south * Original.Columns) + _firstColumn, kept, row * Grid.Columns, Grid.Columns);
                continue;
            }
            for (int column = 0; column < Grid.Columns; column++)
                kept[(row * Grid.Columns) + column] =
                    BlockMean(values, Original, south, _firstColumn + (column * _block), _block);
        }
        return kept;
    }

    public static MapGrid Persisted(MapGrid? grid, StateStream state)
    {
        var (southDeg, westDeg, stepDeg, rows, columns) = grid ?? new(0, 0, 0, 0, 0);
        return new(state.Pass(southDeg), state.Pass(westDeg), state.Pass(stepDeg), state.Pass(rows), state.Pass(columns));
    }

    /// <summary>Longitudes are taken within half a turn of the grid's centre, so the date line is nothing special.</summary>
    private static (double Row, double Column) Locate(MapGrid grid, Location site)
    {
        double centre = (grid.Columns - 1) / 2.0;
        double eastDeg = Math.IEEERemainder(site.LongitudeDeg - grid.WestDeg - (centre * grid.StepDeg), 360);
        return ((site.LatitudeDeg - grid.SouthDeg) / grid.StepDeg, centre + (eastDeg / grid.StepDeg));
    }

    private (int First, int Count) Crop(double site, int length)
    {
        int blocks = (length + _block - 1) / _block, count = Math.Min(blocks, IndexMap.MaxSide);
        return (_block * Math.Clamp(((int)Math.Round(site) / _block) - (count / 2), 0, blocks - count), count);
    }

    /// <summary>The mean of the known values in a square of pixels; NaN if there are none.</summary>
    public static float BlockMean(float[] values, MapGrid grid, int south, int west, int side)
    {
        float sum = 0;
        int count = 0;
        for (int row = south; row < Math.Min(south + side, grid.Rows); row++)
        {
            foreach (float value in values.AsSpan((row * grid.Columns) + west, Math.Min(side, grid.Columns - west)))
            {
                if (!float.IsNaN(value))
                    (sum, count) = (sum + value, count + 1);
            }
        }
        return sum / count;
    }
}
