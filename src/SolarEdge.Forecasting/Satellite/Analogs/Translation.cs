namespace SolarEdge.Forecasting.Satellite.Analogs;

/// <summary>Moves analogs to where their clouds best match an observed map (Ayet and Tandeo 2018, equation 6).</summary>
internal sealed class Translation
{
    private const int MaxShift = 2;
    private const int Stride = Frame.Side + (2 * MaxShift);
    private const int Length = Frame.Side * Stride;

    /// <summary>Added to every cloud index, so that two cloudless maps correlate fully and not at random.</summary>
    private const float Haze = 0.05f;

    private readonly bool[] _inMask = new bool[Frame.CellCount];
    private readonly float[] _mask = new float[Length], _observed = new float[Length];
    private readonly float[] _analog = new float[(Stride + 1) * Stride], _squares = new float[(Stride + 1) * Stride];
    private readonly float _observedSquare;

    public Translation(in Frame observed, ReadOnlySpan<int> mask)
    {
        foreach (int cell in mask)
        {
            _inMask[cell] = true;
            int at = (cell / Frame.Side * Stride) + (cell % Frame.Side);
            if (observed.Cells[cell] != Frame.Missing)
                (_mask[at], _observed[at]) = (1, Frame.Cloud(observed.Cells[cell]) + Haze);
        }
        _observedSquare = Vectors.Dot(_observed, _observed);
    }

    /// <summary>Writes a frame's indices in the mask, moved so that <paramref name="siteCell"/> lies on the site.</summary>
    public static void Read(in Frame frame, ReadOnlySpan<int> mask, int siteCell, Span<float> indices)
    {
        int north = (siteCell / Frame.Side) - Frame.Reach, east = (siteCell % Frame.Side) - Frame.Reach;
        for (int i = 0; i < mask.Length; i++)
        {
            (int row, int column) = Math.DivRem(mask[i], Frame.Side);
            indices[i] = Frame.Decode(frame.Filled((Inside(row + north) * Frame.Side) + Inside(column + east)));
        }
    }

    /// <summary>Climbs from no shift to the best one nearby that brings a cell of the mask onto the site.</summary>
    public (int SiteCell, float Correlation, float Unmoved) Match(in Frame analog)
    {
        for (int row = 0, at = 0; row < Stride; row++)
        {
            int first = Inside(row - MaxShift) * Frame.Side;
            for (int column = 0; column < Stride; column++, at++)
            {
                float cloud = Frame.Cloud(analog.Filled(first + Inside(column - MaxShift))) + Haze;
                (_analog[at], _squares[at]) = (cloud, cloud * cloud);
            }
        }
        ReadOnlySpan<(int North, int East)> moves = [(1, 0), (-1, 0), (0, 1), (0, -1)];
        (int North, int East) best = (0, 0), from;
        float unmoved = Correlation(0, 0), highest = unmoved;
        do
        {
            from = best;
            foreach (var move in moves)
            {
                (int north, int east) = (from.North + move.North, from.East + move.East);
                if (Math.Max(Math.Abs(north), Math.Abs(east)) <= MaxShift && _inMask[CellAt(north, east)]
                    && Correlation(north, east) is var correlation && correlation > highest)
                    (best, highest) = ((north, east), correlation);
            }
        }
        while (best != from);
        return (CellAt(best.North, best.East), highest, unmoved);
    }

    private static int CellAt(int north, int east) => Frame.Centre + (north * Frame.Side) + east;

    private static int Inside(int position) => position < 0 ? 0 : Math.Min(position, Frame.Side - 1);

    private float Correlation(int north, int east)
    {
        int at = ((MaxShift + north) * Stride) + MaxShift + east;
        return Vectors.Dot(_observed, _analog.AsSpan(at)) / MathF.Sqrt(_observedSquare * Vectors.Dot(_mask, _squares.AsSpan(at)));
    }
}
