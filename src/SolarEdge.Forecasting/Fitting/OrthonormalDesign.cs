using System.Numerics.Tensors;

namespace SolarEdge.Forecasting.Fitting;

/// <summary>
/// Weighted rows of predictors with their columns made orthonormal (modified Gram-Schmidt). A column that adds nothing
/// to those before it, such as the variance of a single member, is dropped and gets the coefficient zero.
/// </summary>
internal sealed class OrthonormalDesign
{
    /// <summary>Predictors come as floats, so a smaller remainder of a column is rounding.</summary>
    private const double NegligibleShare = 1e-6;

    /// <summary>For each column kept, the sum of the original columns that makes it.</summary>
    private readonly List<double[]> _recipes = [];

    /// <param name="predictors">Row after row, one row for each weight.</param>
    public OrthonormalDesign(ReadOnlySpan<double> predictors, ReadOnlySpan<double> weights)
    {
        int count = weights.Length, width = predictors.Length / count;
        List<double[]> columns = [];
        for (int j = 0; j < width; j++)
        {
            double[] column = new double[count], recipe = new double[width];
            for (int i = 0; i < count; i++)
                column[i] = weights[i] * predictors[(i * width) + j];
            recipe[j] = 1;
            double whole = Math.Sqrt(Vectors.Dot(column, column));
            for (int k = 0; k < columns.Count; k++)
            {
                double overlap = Vectors.Dot(column, columns[k]);
                TensorPrimitives.MultiplyAdd(columns[k], -overlap, column, column);
                TensorPrimitives.MultiplyAdd(_recipes[k], -overlap, recipe, recipe);
            }
            double remainder = Math.Sqrt(Vectors.Dot(column, column));
            if (remainder <= NegligibleShare * whole)
                continue;
            TensorPrimitives.Divide(column, remainder, column);
            TensorPrimitives.Divide(recipe, remainder, recipe);
            columns.Add(column);
            _recipes.Add(recipe);
        }

        Columns = [.. columns];
    }

    public double[][] Columns { get; }

    public int Rank => Columns.Length;

    public void CopyRow(int row, Span<double> values)
    {
        for (int k = 0; k < Rank; k++)
            values[k] = Columns[k][row];
    }

    /// <summary>Turns coefficients of the orthonormal columns into those of the original ones.</summary>
    public void ToOriginal(ReadOnlySpan<double> coefficients, Span<double> original)
    {
        original.Clear();
        for (int k = 0; k < Rank; k++)
            TensorPrimitives.MultiplyAdd(_recipes[k], coefficients[k], original, original);
    }
}
