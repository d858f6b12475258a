namespace SolarEdge.Forecasting.Satellite.Analogs;

/// <summary>The connected cells whose clouds go with the site's (Ayet and Tandeo 2018, section 3.2).</summary>
/// <param name="Correlations">Equation 5 for each cell; NaN where most maps have no value.</param>
/// <param name="Cells">In rising order.</param>
internal sealed record CorrelationMask(float[] Correlations, int[] Cells)
{
    public const float Threshold = 0.9f;
    public const int LeastCells = 49;

    public static CorrelationMask Of(IEnumerable<ArchivedDay> days)
    {
        var sums = new Sums();
        foreach (ArchivedDay day in days)
        {
            foreach (ref Frame frame in day.Frames)
                sums.Add(frame);
        }
        return sums.ToMask();
    }

    /// <summary>Floods outward from the site, best cell first, down to the threshold or until the mask is large enough.</summary>
    public static int[] Flood(float[] correlations)
    {
        var cells = new List<int>();
        var seen = new bool[Frame.CellCount];
        var shore = new PriorityQueue<int, (float, int)>();
        Offer(Frame.Reach, Frame.Reach);
        while (shore.TryDequeue(out int cell, out _))
        {
            // Empty cells are crossed only to reach the first that has values, as from a site on a masked coast.
            bool empty = float.IsNaN(correlations[cell]);
            if (empty ? cells.Count > 0 : correlations[cell] < Threshold && cells.Count >= LeastCells)
                break;
            if (!empty)
                cells.Add(cell);
            (int row, int column) = Math.DivRem(cell, Frame.Side);
            Offer(row - 1, column);
            Offer(row + 1, column);
            Offer(row, column - 1);
            Offer(row, column + 1);
        }
        return [.. cells.Order()];

        void Offer(int row, int column)
        {
            int cell = (row * Frame.Side) + column;
            if (row is < 0 or >= Frame.Side || column is < 0 or >= Frame.Side || seen[cell])
                return;
            seen[cell] = true;
            int distance = ((row - Frame.Reach) * (row - Frame.Reach)) + ((column - Frame.Reach) * (column - Frame.Reach));
            shore.Enqueue(cell, (float.IsNaN(correlations[cell]) ? 1 : -correlations[cell], distance));
        }
    }

    /// <summary>All that the correlations need of the maps.</summary>
    public sealed class Sums : IPersistent
    {
        private readonly (double Product, double SiteSquare, double Square, double Count)[] _cells =
            new (double, double, double, double)[Frame.CellCount];

        /// <summary>How much cloud the site has seen.</summary>
        public double CloudSquares => _cells.Max(sum => sum.SiteSquare);

        public void Add(in Frame frame)
        {
            float site = Frame.Cloud(frame.Site);
            for (int cell = 0; cell < _cells.Length; cell++)
            {
                if (frame.Cells[cell] == Frame.Missing)
                    continue;
                float cloud = Frame.Cloud(frame.Cells[cell]);
                ref var sum = ref _cells[cell];
                sum.Product += site * cloud;
                sum.SiteSquare += site * site;
                sum.Square += cloud * cloud;
                sum.Count++;
            }
        }

        public void Fade(double factor)
        {
            foreach (ref var sum in _cells.AsSpan())
                sum = (factor * sum.Product, factor * sum.SiteSquare, factor * sum.Square, factor * sum.Count);
        }

        public CorrelationMask ToMask()
        {
            double most = _cells.Max(sum => sum.Count);
            float[] correlations = Array.ConvertAll(_cells, sum => 2 * sum.Count <= most ? float.NaN
                : sum.Product > 0 ? (float)(sum.Product / Math.Sqrt(sum.SiteSquare * sum.Square)) : 0);
            return new(correlations, Flood(correlations));
        }

        public void Persist(StateStream state) => state.Values(_cells);
    }
}
