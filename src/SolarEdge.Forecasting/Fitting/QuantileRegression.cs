using SolarEdge.Forecasting.Learning;
using static SolarEdge.Forecasting.Fitting.LinearSystem;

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

    /// <summary>The only rows that the fit can cross while it stays within the radius of the centre.</summary>
    private readonly List<int> _band = [];

    private readonly double[] _bandCentre;
    private double _bandRadius;
    private double _lastMove = double.PositiveInfinity;

    /// <param name="predictors">Row after row, with a column of ones if an intercept is wanted.</param>
    public QuantileRegression(ReadOnlySpan<double> predictors, ReadOnlySpan<double> outcomes, ReadOnlySpan<double> weights)
    {
        int count = outcomes.Length;
        _design = new(predictors, weights);
        (_outcomes, _untied, _norms) = (new double[count], new double[count], new double[count]);
        (_sides, _crossings) = (new Side[count], new Crossing[count]);
        (_fit, _sumAbove, _sumBelow, _bandCentre) = (new double[Rank], new double[Rank], new double[Rank], new double[Rank]);
        _basis = [.. Enumerable.Repeat(NoRow, Rank)];

        double scale = 0;
        for (int row = 0; row < count; row++)
            scale += Math.Abs(_outcomes[row] = weights[row] * outcomes[row]) / count;
        scale = scale > 0 ? scale : 1;
        _minRadius = 1e-4 * scale;
        var random = new SplitMix(0);
        for (int row = 0; row < count; row++)
        {
            _untied[row] = _outcomes[row] + (TieBreak * scale * (random.NextDouble() - 0.5));
            _norms[row] = Math.Sqrt(Dot(_design[row], _design[row]));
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
        ChooseBand(Math.Max(2 * _lastMove, _minRadius));
        for (int step = 0; step < MaxSteps && SteepestEdge(level, direction) is var (slot, side, slope); step++)
        {
            if (!TryDescend(slot, side, slope, direction))
                ChooseBand(4 * _bandRadius);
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
        int count = 0;
        double parallel = 1e-12 * Math.Sqrt(Dot(direction, direction));
        foreach (int row in _band)
        {
            double approach = (int)_sides[row] * Dot(_design[row], direction);
            if (approach > parallel * _norms[row])
                _crossings[count++] = new(Math.Max((int)_sides[row] * Residual(row), 0) / approach, approach, row);
        }
        int last = Crossing.Select(_crossings.AsSpan(0, count), -slope - (Flat / 2));
        if (last < 0)
            return false;
        Span<double> reached = stackalloc double[Rank];
        for (int j = 0; j < Rank; j++)
            reached[j] = _fit[j] + (_crossings[last].Distance * direction[j]);
        if (Distance(reached, _bandCentre) > _bandRadius)
            return false;

        foreach (Crossing passed in _crossings.AsSpan(0, last))
            Move(passed.Row, _sides[passed.Row] == Side.Above ? Side.Below : Side.Above);
        if (_basis[slot] != NoRow)
            Move(_basis[slot], side);
        Move(_basis[slot] = _crossings[last].Row, Side.On);
        FitThroughBasis(_untied, _fit);
        return true;
    }

    private void ChooseBand(double radius)
    {
        _fit.CopyTo(_bandCentre, 0);
        _bandRadius = radius;
        _band.Clear();
        for (int row = 0; row < _sides.Length; row++)
        {
            if (Math.Abs(Residual(row)) <= radius * _norms[row])
                _band.Add(row);
        }
    }

    private double Residual(int row) => _untied[row] - Dot(_design[row], _fit);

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
            sum[j] += sign * _design[row][j];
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
                _design[_basis[slot]].CopyTo(matrix[(slot * Rank)..]);
        }
        LinearSystem.Solve(matrix, vector);
    }
}
