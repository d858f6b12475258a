using System.Numerics.Tensors;

namespace SolarEdge.Forecasting.Experts.Assimilation;

/// <summary>
/// The mean and covariance of past errors of the background, at a step and at a fixed set of observations, by the lag
/// between them. An error at an observation is its innovation, so the observation's own error is learned with it.
/// </summary>
internal sealed class StaticCovariance : IPersistent
{
    // Before any outcome: a day-ahead error of the index, of which half is forgotten within the hour and half within the day.
    private const double PriorVariance = 0.04, PriorFastHours = 0.7, PriorSlowHours = 8, PriorNoise = 0.005;

    /// <summary>In rows of full sun.</summary>
    private const double PriorWeight = 5, MemoryWeight = 3000;

    /// <summary>Each node's lag is twice the one before.</summary>
    private const int Nodes = 10;
    private const double FirstLagHours = 1.0 / 16;

    private readonly int _size;

    /// <summary>For each node, the weighted sums of products of the errors, with a constant 1 as the last error.</summary>
    private readonly double[][] _sums = new double[Nodes][];

    /// <param name="agesHours">How long before the newest observation each one typically lies.</param>
    public StaticCovariance(params double[] agesHours)
    {
        _size = agesHours.Length + 1;
        for (int node = 0; node < Nodes; node++)
        {
            double[] hours = [-FirstLagHours * (1 << node), .. agesHours];
            double[] sums = _sums[node] = new double[(_size + 1) * (_size + 1)];
            for (int i = 0; i < _size; i++)
            {
                for (int j = 0; j < _size; j++)
                {
                    double apart = Math.Abs(hours[i] - hours[j]);
                    double correlation = (Math.Exp(-apart / PriorFastHours) + Math.Exp(-apart / PriorSlowHours)) / 2;
                    sums[At(i, j)] = PriorWeight * ((PriorVariance * correlation) + (i == j ? PriorNoise : 0));
                }
            }
            sums[^1] = PriorWeight;
        }
    }

    /// <param name="errors">The step's error, then the innovations.</param>
    public void Learn(double lagHours, ReadOnlySpan<double> errors, double weight)
    {
        (int below, float above) = Between(lagHours);
        Span<double> row = stackalloc double[_size + 1];
        errors.CopyTo(row);
        row[^1] = 1;
        Add(_sums[below], row, weight * (1 - above));
        Add(_sums[below + 1], row, weight * above);
    }

    public void Read(double lagHours, Span<double> means, Span<double> covariance)
    {
        (int below, float above) = Between(lagHours);
        (double[] lower, double[] upper) = (_sums[below], _sums[below + 1]);
        (double lowerShare, double upperShare) = ((1 - above) / lower[^1], above / upper[^1]);
        double Moment(int i, int j) => (lowerShare * lower[At(i, j)]) + (upperShare * upper[At(i, j)]);

        for (int i = 0; i < _size; i++)
        {
            means[i] = Moment(i, _size);
            for (int j = 0; j <= i; j++)
                covariance[(i * _size) + j] = covariance[(j * _size) + i] = Moment(i, j) - (means[i] * means[j]);
        }
    }

    public void Persist(StateStream state) => state.Arrays(_sums);

    private static void Add(double[] sums, ReadOnlySpan<double> row, double weight)
    {
        TensorPrimitives.Multiply(sums, 1 - (weight / MemoryWeight), sums);
        for (int i = 0; i < row.Length; i++)
        {
            for (int j = 0; j < row.Length; j++)
                sums[(i * row.Length) + j] += weight * row[i] * row[j];
        }
    }

    private static Bracket Between(double lagHours) => Bracket.At((float)Math.Log2(Math.Max(lagHours / FirstLagHours, 1)), Nodes);

    private int At(int i, int j) => (i * (_size + 1)) + j;
}
