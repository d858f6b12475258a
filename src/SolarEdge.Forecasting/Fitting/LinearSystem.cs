using System.Numerics.Tensors;

namespace SolarEdge.Forecasting.Fitting;

/// <summary>Small dense systems, solved in place: the simplex solves thousands in a fit and must not allocate.</summary>
internal static class LinearSystem
{
    /// <summary>Gaussian elimination with partial pivoting. The matrix must be regular.</summary>
    /// <param name="matrix">Row after row. It is destroyed.</param>
    /// <param name="vector">The right-hand side, which becomes the solution.</param>
    public static void Solve(Span<double> matrix, Span<double> vector)
    {
        int size = vector.Length;
        for (int column = 0; column < size; column++)
        {
            int pivot = column;
            for (int row = column + 1; row < size; row++)
            {
                if (Math.Abs(matrix[(row * size) + column]) > Math.Abs(matrix[(pivot * size) + column]))
                    pivot = row;
            }
            Span<double> top = matrix.Slice(column * size, size), largest = matrix.Slice(pivot * size, size);
            for (int i = column; i < size; i++)
                (top[i], largest[i]) = (largest[i], top[i]);
            (vector[column], vector[pivot]) = (vector[pivot], vector[column]);

            for (int row = column + 1; row < size; row++)
            {
                Span<double> lower = matrix.Slice(row * size, size);
                double factor = -lower[column] / top[column];
                TensorPrimitives.MultiplyAdd(top, factor, lower, lower);
                vector[row] += factor * vector[column];
            }
        }
        for (int row = size - 1; row >= 0; row--)
        {
            Span<double> terms = matrix.Slice(row * size, size);
            vector[row] = (vector[row] - Vectors.Dot(terms[(row + 1)..], vector[(row + 1)..])) / terms[row];
        }
    }
}
