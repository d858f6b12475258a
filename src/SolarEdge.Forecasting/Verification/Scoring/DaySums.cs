using System.Runtime.CompilerServices;

namespace SolarEdge.Forecasting.Verification.Scoring;

/// <summary>The paired sums and the reference's are over the rows that the reference also forecasts.</summary>
internal enum Sum
{
    Rows,
    Error,
    Absolute,
    Squared,
    Crps,
    PairedRows,
    PairedAbsolute,
    PairedSquared,
    PairedCrps,
    PairedBrier,
    ReferenceAbsolute,
    ReferenceSquared,
    ReferenceCrps,
    ReferenceBrier,
}

/// <summary>The losses of one or more days. Rows of a day share its weather, so the day is the unit of inference.</summary>
internal struct DaySums
{
    private const int Length = (int)Sum.ReferenceBrier + 1;

    private Values _values;

    public double this[Sum sum]
    {
        readonly get => _values[(int)sum];
        private set => _values[(int)sum] = value;
    }

    public void Add(in Losses own, in Losses? reference)
    {
        this[Sum.Rows]++;
        this[Sum.Error] += own.Error;
        this[Sum.Absolute] += Math.Abs(own.Error);
        this[Sum.Squared] += own.Error * own.Error;
        this[Sum.Crps] += own.Crps;
        if (reference is not { } other)
            return;
        this[Sum.PairedRows]++;
        this[Sum.PairedAbsolute] += Math.Abs(own.Error);
        this[Sum.PairedSquared] += own.Error * own.Error;
        this[Sum.PairedCrps] += own.Crps;
        this[Sum.PairedBrier] += own.Brier;
        this[Sum.ReferenceAbsolute] += Math.Abs(other.Error);
        this[Sum.ReferenceSquared] += other.Error * other.Error;
        this[Sum.ReferenceCrps] += other.Crps;
        this[Sum.ReferenceBrier] += other.Brier;
    }

    public void Add(in DaySums other)
    {
        for (int i = 0; i < Length; i++)
            _values[i] += other._values[i];
    }

    [InlineArray(Length)]
    private struct Values
    {
        private double _first;
    }
}
