using static SolarEdge.Forecasting.Numerics.Vectors;

namespace SolarEdge.Forecasting.Fitting;

/// <summary>Returns a loss and writes its gradient.</summary>
internal delegate double Objective(ReadOnlySpan<double> parameters, Span<double> gradient);

/// <summary>
/// BFGS with backtracking (Nocedal and Wright 2006, chapter 6), for parameters of order one. Unlike a library's, it stops
/// at its best point instead of throwing when the loss has kinks or is flat.
/// </summary>
internal static class QuasiNewton
{
    private const int MaxSteps = 60;
    private const int MaxHalvings = 12;
    private const double MaxMove = 0.5;
    private const double NegligibleGain = 1e-6;

    /// <summary>Improves the parameters in place.</summary>
    public static void Minimise(Objective objective, Span<double> parameters)
    {
        int size = parameters.Length;
        double[] gradient = new double[size], direction = new double[size], trial = new double[size], next = new double[size];
        var inverse = new double[size][];
        for (int i = 0; i < size; i++)
        {
            inverse[i] = new double[size];
            inverse[i][i] = 1;
        }
        double loss = objective(parameters, gradient);
        for (int step = 0; step < MaxSteps; step++)
        {
            for (int i = 0; i < size; i++)
                direction[i] = -Dot(inverse[i], gradient);
            double slope = Dot(direction, gradient);
            if (!(slope < -NegligibleGain * NegligibleGain))
                return;
            double length = Math.Min(1, MaxMove / Math.Sqrt(Dot(direction, direction))), reached;
            for (int halvings = 0; ; halvings++, length /= 2)
            {
                if (halvings == MaxHalvings)
                    return;
                for (int i = 0; i < size; i++)
                    trial[i] = parameters[i] + (length * direction[i]);
                reached = objective(trial, next);
                if (reached <= loss + (1e-4 * length * slope))
                    break;
            }

            for (int i = 0; i < size; i++)
                (direction[i], gradient[i]) = (length * direction[i], next[i] - gradient[i]);
            Update(inverse, direction, gradient);
            trial.CopyTo(parameters);
            next.CopyTo(gradient, 0);
            // The first steps are short whatever is left to gain, since the curvature is not yet known.
            if (step >= size && loss - reached < NegligibleGain * loss)
                return;
            loss = reached;
        }
    }

    /// <summary>Corrects the inverse Hessian, so that it maps the change of gradient to the move.</summary>
    private static void Update(double[][] inverse, double[] move, double[] gradientChange)
    {
        double curvature = Dot(move, gradientChange);
        if (curvature <= 1e-14)
            return;
        double[] expected = Array.ConvertAll(inverse, row => Dot(row, gradientChange));
        double factor = 1 + (Dot(expected, gradientChange) / curvature);
        for (int i = 0; i < move.Length; i++)
        {
            for (int j = 0; j < move.Length; j++)
                inverse[i][j] += ((factor * move[i] * move[j]) - (expected[i] * move[j]) - (move[i] * expected[j])) / curvature;
        }
    }
}
