using System.Numerics.Tensors;

namespace SolarEdge.Forecasting.Fitting;

/// <summary>The running sums of a weighted ridge regression. Predictors that a row leaves off its end are zero.</summary>
internal sealed class LeastSquares : IPersistent
{
    /// <summary>The lower triangle, row after row, so that a further predictor only appends to it.</summary>
    private double[] _products = [];

    private double[] _moments = [];

    public LeastSquares Copy() => new() { _products = [.. _products], _moments = [.. _moments] };

    public void Add(ReadOnlySpan<float> predictors, double outcome, double weight)
    {
        if (predictors.Length > _moments.Length)
        {
            Array.Resize(ref _moments, predictors.Length);
            Array.Resize(ref _products, At(predictors.Length, 0));
        }
        for (int i = 0; i < predictors.Length; i++)
        {
            double weighted = weight * predictors[i];
            if (weighted == 0)
                continue;
            _moments[i] += weighted * outcome;
            Span<double> products = _products.AsSpan(At(i, 0), i + 1);
            for (int j = 0; j < products.Length; j++)
                products[j] += weighted * predictors[j];
        }
    }

    /// <summary>Multiplies the weight of every row so far.</summary>
    public void Fade(double retention)
    {
        TensorPrimitives.Multiply(_products, retention, _products);
        TensorPrimitives.Multiply(_moments, retention, _moments);
    }

    /// <summary>As if a predictor had been zero in every row so far.</summary>
    public void Forget(int predictor)
    {
        if (predictor >= _moments.Length)
            return;
        _moments[predictor] = 0;
        for (int other = 0; other < _moments.Length; other++)
            _products[At(predictor, other)] = 0;
    }

    /// <summary>The coefficients with the least sum of weighted squared errors and a positive penalty on their squares.</summary>
    public float[] Solve(double penalty)
    {
        int size = _moments.Length;
        double[] matrix = new double[size * size], solution = [.. _moments];
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < size; j++)
                matrix[(i * size) + j] = _products[At(i, j)] + (i == j ? penalty : 0);
        }
        LinearSystem.Solve(matrix, solution);
        return Array.ConvertAll(solution, value => (float)value);
    }

    public void Persist(StateStream state) => (_products, _moments) = (state.Array(_products), state.Array(_moments));

    private static int At(int i, int j) => i >= j ? (i * (i + 1) / 2) + j : At(j, i);
}
