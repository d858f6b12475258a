namespace SolarEdge.Forecasting.Dispatch;

/// <summary>An amount of stored energy, and what each kWh of it is worth.</summary>
internal readonly record struct Slice(double Kwh, double Worth);

/// <summary>
/// What each stored kWh saves from some moment on, from the first above the reserve to the last. The worth never
/// rises, so these are the slopes of a convex, piecewise linear cost-to-go.
/// </summary>
internal sealed class ValueCurve(double usableKwh)
{
    private Slice[] _slices = new Slice[80];
    private int _count;

    /// <summary>Divides the usable charge into equal cells with these worths.</summary>
    public void Set(ReadOnlySpan<double> cells)
    {
        Clear(cells.Length);
        foreach (double worth in cells)
            _slices[_count++] = new(usableKwh / cells.Length, worth);
    }

    /// <summary>
    /// Becomes the curve one step before <paramref name="later"/>. The best use of a step is the infimal convolution of
    /// two convex functions, which merges their slopes in order.
    /// </summary>
    /// <param name="trades">What the step offers, from the fullest charge to the deepest discharge, by falling worth.</param>
    /// <param name="chargeKwh">How much of that is charging.</param>
    public void Precede(ValueCurve later, ReadOnlySpan<Slice> trades, double chargeKwh)
    {
        Clear(later._count + trades.Length);
        ReadOnlySpan<Slice> kept = later._slices.AsSpan(0, later._count);
        double position = -chargeKwh;
        for (int i = 0, j = 0; position < usableKwh && (i < kept.Length || j < trades.Length);)
        {
            var slice = j == trades.Length || (i < kept.Length && kept[i].Worth >= trades[j].Worth) ? kept[i++] : trades[j++];
            double kwh = double.MinNative(position + slice.Kwh, usableKwh) - double.MaxNative(position, 0);
            position += slice.Kwh;
            if (kwh <= 0)
                continue;
            if (_count > 0 && _slices[_count - 1].Worth == slice.Worth)
                kwh += _slices[--_count].Kwh;
            _slices[_count++] = new(kwh, slice.Worth);
        }
    }

    /// <summary>Adds a multiple of the mean worth within each of some equal cells.</summary>
    public void AddTo(Span<double> cells, double weight)
    {
        double cellKwh = usableKwh / cells.Length, scale = weight / cellKwh;
        double sliceStart = 0, total = 0, totalBefore = 0;
        for (int cell = 0, i = 0; cell < cells.Length; cell++)
        {
            double edge = (cell + 1) * cellKwh;
            for (; i < _count - 1 && sliceStart + _slices[i].Kwh < edge; i++)
            {
                sliceStart += _slices[i].Kwh;
                total += _slices[i].Kwh * _slices[i].Worth;
            }
            double totalAtEdge = total + (edge - sliceStart) * _slices[i].Worth;
            cells[cell] += scale * (totalAtEdge - totalBefore);
            totalBefore = totalAtEdge;
        }
    }

    public double EnergyWorthMoreThan(double price)
    {
        double kwh = 0;
        for (int i = 0; i < _count && _slices[i].Worth > price; i++)
            kwh += _slices[i].Kwh;
        return Math.Min(kwh, usableKwh);
    }

    private void Clear(int capacity)
    {
        _count = 0;
        if (_slices.Length < capacity)
            _slices = new Slice[2 * capacity];
    }
}
