namespace SolarEdge.Forecasting.Fitting;

/// <summary>Where a moving fit crosses a row, and by how much the slope of the loss rises there.</summary>
internal readonly record struct Crossing(double Distance, double Rise, int Row)
{
    /// <summary>
    /// A weighted quickselect. Returns the position of the crossing at which the rises, nearest first, add up to the wanted
    /// sum, with all nearer crossings moved before it; -1 if they never do.
    /// </summary>
    public static int Select(Span<Crossing> crossings, double wanted)
    {
        int from = 0, to = crossings.Length;
        while (from < to)
        {
            double pivot = crossings[(from + to) / 2].Distance, nearerRise = 0;
            int equal = from, farther = to;
            for (int i = from; i < farther;)
            {
                Crossing crossing = crossings[i];
                if (crossing.Distance < pivot)
                {
                    nearerRise += crossing.Rise;
                    crossings[i++] = crossings[equal];
                    crossings[equal++] = crossing;
                }
                else if (crossing.Distance > pivot)
                {
                    crossings[i] = crossings[--farther];
                    crossings[farther] = crossing;
                }
                else
                {
                    i++;
                }
            }
            if (nearerRise >= wanted)
            {
                to = equal;
                continue;
            }
            wanted -= nearerRise;
            for (from = equal; from < farther; from++)
            {
                wanted -= crossings[from].Rise;
                if (wanted <= 0)
                    return from;
            }
        }
        // Rounding can leave a part's sum just short, when summed in another order.
        return to < crossings.Length ? to : -1;
    }
}
