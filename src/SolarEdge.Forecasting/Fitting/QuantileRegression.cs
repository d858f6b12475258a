using static SolarEdge.Forecasting.Numerics.Vectors;

namespace SolarEdge.Forecasting.Fitting;

/// <summary>
/// Exact weighted linear quantile regression on a few predictors, by the simplex of Barrodale and Roberts (1973). The fit
/// passes through one row for each coefficient. A step frees one of them, and moves to the weighted median of the places
/// where the fit crosses the others. Each level starts where the last ended, so ask for levels in order.
/// </summary>
internal sealed class QuantileRegression
{
    /// <summary>Ties would stall the simplex, so it sees outcomes moved by this share. The answer uses the true ones.</summary>
    private const double TieBreak = 1e-9;

    private const double Flat = 1e-9;
    private const int MaxSteps = 10_000;
    private const int NoRow = -1;
    private const double CoreShare = 0.25;

    private readonly OrthonormalDesign _design;
    private readonly double[] _outcomes;
    private readonly double[] _untied;
    private readonly double[] _norms;
    private readonly Side[] _sides;
    private readonly Crossing[] _crossings;
    private readonly double _minRadius;

    /// <summary>The rows that the fit passes through. <see cref="NoRow"/> holds that coefficient at zero instead.</summary>
    private readonly int[] _basis;

    private readonly double[] _fit;
    private readonly double[] _sumAbove;
    private readonly double[] _sumBelow;

    /// <summary>A level's first steps are long and look through the band. The many short ones need only its core.</summary>
    private readonly RowBand _band, _core;

    private double _lastMove = double.PositiveInfinity;

    /// <param name="predictors">Row after row, with a column of ones if an intercept is wanted.</param>
    public QuantileRegression(ReadOnlySpan<double> predictors, ReadOnlySpan<double> outcomes, ReadOnlySpan<double> weights)
    {
        int count = outcomes.Length;
        _design = new(predictors, weights);
        (_outcomes, _untied, _norms) = (new double[count], new double[count], new double[count]);
        (_sides, _crossings) = (new Side[count], new Crossing[count]);
        (_band, _core) = (new(_design, _untied, _norms), new(_design, _untied, _norms));
        (_fit, _sumAbove, _sumBelow) = (new double[Rank], new double[Rank], new double[Rank]);
        _basis = [.. Enumerable.Repeat(NoRow, Rank)];

        double scale = 0;
        for (int row = 0; row < count; row++)
            scale += Math.Abs(_outcomes[row] = weights[row] * outcomes[row]) / count;
        scale = scale > 0 ? scale : 1;
        _minRadius = 1e-4 * scale;
        var random = new SplitMix(0);
        Span<double> values = stackalloc double[Rank];
        for (int row = 0; row < count; row++)
        {
            _design.CopyRow(row, values);
            _untied[row] = _outcomes[row] + (TieBreak * scale * (random.NextDouble() - 0.5));
            _norms[row] = Math.Sqrt(Dot(values, values));
            Move(row, _untied[row] > 0 ? Side.Above : Side.Below);
        }
    }

    private enum Side : sbyte
    {
        Below = -1,
        On = 0,
        Above = 1,
    }

    private int Rank => _design.Rank;

    /// <summary>Writes the coefficients with the least weighted pinball loss at a level between 0 and 1.</summary>
    public void Solve(double level, Span<double> coefficients)
    {
        double[] start = [.. _fit], direction = new double[Rank];
        ChooseBand(Math.Max(1.6 * _lastMove, _minRadius));
        for (int step = 0; step < MaxSteps && SteepestEdge(level, direction) is var (slot, side, slope); step++)
        {
            if (!TryDescend(slot, side, slope, direction))
                ChooseBand(2 * _band.Radius);
        }
        _lastMove = Distance(start, _fit);

        Span<double> exact = stackalloc double[Rank];
        FitThroughBasis(_outcomes, exact);
        _design.ToOriginal(exact, coefficients);
    }

    private static double Distance(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int j = 0; j < a.Length; j++)
            sum += (a[j] - b[j]) * (a[j] - b[j]);
        return Math.Sqrt(sum);
    }

    /// <summary>The basis row whose release lowers the loss fastest, and the side it ends on; null at the optimum.</summary>
    private (int Slot, Side Side, double Slope)? SteepestEdge(double level, Span<double> direction)
    {
        (int Slot, Side Side, double Slope)? best = null;
        Span<double> edge = stackalloc double[Rank];
        for (int slot = 0; slot < Rank; slot++)
        {
            edge.Clear();
            edge[slot] = 1;
            SolveBasis(edge);
            double others = ((1 - level) * Dot(_sumBelow, edge)) - (level * Dot(_sumAbove, edge));
            double own = _basis[slot] == NoRow ? 0 : 1;
            double up = (own * (1 - level)) + others, down = (own * level) - others;
            if (Math.Min(up, down) >= (best?.Slope ?? -Flat))
                continue;
            best = up < down ? (slot, Side.Below, up) : (slot, Side.Above, down);
            for (int j = 0; j < Rank; j++)
                direction[j] = up < down ? edge[j] : -edge[j];
        }
        return best;
    }

    /// <summary>Moves to the lowest point of an edge; false, with nothing changed, if that lies beyond the band.</summary>
    private bool TryDescend(int slot, Side side, double slope, ReadOnlySpan<double> direction)
    {
        int last = LastCrossing(direction, -slope - (Flat / 2));
        if (last < 0)
            return false;
        Span<double> reached = stackalloc double[Rank];
        for (int j = 0; j < Rank; j++)
            reached[j] = _fit[j] + (_crossings[last].Distance * direction[j]);
        if (Distance(reached, _band.Centre) > _band.Radius)
            return false;

        foreach (Crossing passed in _crossings.AsSpan(0, last))
            Move(passed.Row, _sides[passed.Row] == Side.Above ? Side.Below : Side.Above);
        if (_basis[slot] != NoRow)
            Move(_basis[slot], side);
        Move(_basis[slot] = _crossings[last].Row, Side.On);
        FitThroughBasis(_untied, _fit);
        return true;
    }

    /// <summary>As <see cref="Crossing.Select"/>, on the band. Most steps pass few rows, so it looks close by first.</summary>
    private int LastCrossing(ReadOnlySpan<double> direction, double rise)
    {
        double length = Math.Sqrt(Dot(direction, direction)), diameter = 2 * _band.Radius / length;
        // The columns are orthonormal, so a typical row adds length / sqrt(count) to the slope.
        double rowsToPass = rise * Math.Sqrt(_sides.Length) / length;
        // A step of one diameter passes about half of the band. This aims at twice the rows that are needed.
        for (double share = 4 * (rowsToPass + 2) / _band.Rows.Length; ; share *= 4)
        {
            double distance = Math.Min(share, 1) * diameter;
            int count = FindCrossings(RowsWithin(distance * length), direction, 1e-12 * length, distance);
            int last = Crossing.Select(_crossings.AsSpan(0, count), rise);
            if (last >= 0 || !(share < 1))
                return last;
        }
    }

    /// <summary>At least those rows of the band that the fit can cross in a move of this length.</summary>
    private ReadOnlySpan<int> RowsWithin(double reach)
    {
        if (Distance(_fit, _core.Centre) + reach <= _core.Radius)
            return _core.Rows;
        if (2 * reach >= CoreShare * _band.Radius)
            return _band.Rows;
        _core.Narrow(_band, _fit, CoreShare * _band.Radius);
        return _core.Rows;
    }

    /// <returns>How many of the rows are crossed within a distance.</returns>
    private int FindCrossings(ReadOnlySpan<int> rows, ReadOnlySpan<double> direction, double parallel, double distance)
    {
        double[][] columns = _design.Columns;
        double[] fit = _fit;
        int count = 0;
        foreach (int row in rows)
        {
            double fitted = 0, change = 0, side = (int)_sides[row];
            for (int j = 0; j < columns.Length; j++)
            {
                double value = columns[j][row];
                fitted += value * fit[j];
                change += value * direction[j];
            }
            double gap = side * (_untied[row] - fitted), approach = side * change;
            if (gap <= distance * approach && approach > parallel * _norms[row])
                _crossings[count++] = new(Math.Max(gap, 0) / approach, approach, row);
        }
        return count;
    }

    private void ChooseBand(double radius)
    {
        _band.Choose(_fit, radius);
        _core.Clear();
    }

    private void Move(int row, Side side)
    {
        Tally(row, -1);
        _sides[row] = side;
        Tally(row, 1);
    }

    private void Tally(int row, int sign)
    {
        if (_sides[row] == Side.On)
            return;
        double[] sum = _sides[row] == Side.Above ? _sumAbove : _sumBelow;
        for (int j = 0; j < sum.Length; j++)
            sum[j] += sign * _design.Columns[j][row];
    }

    private void FitThroughBasis(double[] outcomes, Span<double> fit)
    {
        for (int slot = 0; slot < Rank; slot++)
            fit[slot] = _basis[slot] == NoRow ? 0 : outcomes[_basis[slot]];
        SolveBasis(fit);
    }

    private void SolveBasis(Span<double> vector)
    {
        Span<double> matrix = stackalloc double[Rank * Rank];
        for (int slot = 0; slot < Rank; slot++)
        {
            if (_basis[slot] == NoRow)
                matrix[(slot * Rank) + slot] = 1;
            else
                _design.CopyRow(_basis[slot], matrix[(slot * Rank)..]);
        }
        LinearSystem.Solve(matrix, vector);
    }
}
