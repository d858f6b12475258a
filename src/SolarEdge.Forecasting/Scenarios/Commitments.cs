using System.Numerics.Tensors;

namespace SolarEdge.Forecasting.Scenarios;

/// <summary>The probabilities that a window holds at least one ramp.</summary>
public sealed record RampRisk(double Up, double Down, double Either);

/// <param name="SolarShare">The expected share of the load's energy that the sun supplies.</param>
/// <param name="FullCoverProbability">The probability that it supplies all of it, at every step.</param>
public sealed record LoadWindow(Interval Window, double SolarShare, double FullCoverProbability);

/// <summary>What a scheduler can count on. All of it speaks of means over a step: shorter dips are not seen.</summary>
public static class Commitments
{
    /// <summary>The power that is reached at every step that the window touches, with the given probability.</summary>
    public static double FirmPower(ScenarioSet scenarios, Interval window, double confidence)
    {
        var (first, end) = scenarios.StepsIn(window);
        // Nothing can be promised of a time that was not forecast.
        if (end <= first || window.End > scenarios.Covered.End)
            return 0;
        double[] lowest = Array.ConvertAll(scenarios.Paths, path => (double)TensorPrimitives.Min(path.AsSpan(first..end)));
        Array.Sort(lowest);
        return Robust.Quantile(lowest, 1 - confidence);
    }

    /// <summary>A ramp is a change of at least <paramref name="size"/> between two steps that are close enough.</summary>
    public static RampRisk RampProbability(ScenarioSet scenarios, Interval window, double size, TimeSpan within)
    {
        var (first, end) = scenarios.StepsIn(window);
        int reach = (int)Math.Clamp(within / scenarios.Step, 1, scenarios.StepCount), ups = 0, downs = 0, eithers = 0;
        foreach (float[] path in scenarios.Paths)
        {
            float rise = float.NegativeInfinity, fall = float.NegativeInfinity;
            for (int step = first + 1; step < end; step++)
            {
                for (int earlier = Math.Max(first, step - reach); earlier < step; earlier++)
                    (rise, fall) = (Math.Max(rise, path[step] - path[earlier]), Math.Max(fall, path[earlier] - path[step]));
            }
            ups += rise >= size ? 1 : 0;
            downs += fall >= size ? 1 : 0;
            eithers += rise >= size || fall >= size ? 1 : 0;
        }
        double count = scenarios.Count;
        return new(ups / count, downs / count, eithers / count);
    }

    /// <summary>
    /// When, within a window, the sun is expected to supply most of a steady load, after a base load is served. It starts
    /// with the window or with a step; of equally good times, the one with most power to spare. Null if it does not fit.
    /// </summary>
    public static LoadWindow? BestWindow(
        ScenarioSet scenarios, Interval window, TimeSpan duration, double load, double baseLoad = 0)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(load);
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(duration, TimeSpan.Zero);
        float[] supplied = new float[scenarios.StepCount], mean = new float[scenarios.StepCount];
        for (int step = 0; step < supplied.Length; step++)
        {
            supplied[step] = (float)scenarios.Paths.Average(path => Math.Clamp((path[step] - baseLoad) / load, 0, 1));
            mean[step] = scenarios.Paths.Average(path => path[step]);
        }
        double Sum(float[] path, Interval run) => Energy.Over(new(scenarios.Start, scenarios.Step, [path]), run, []).Mean;

        (Interval Window, (double Share, double Spare) Merit)? best = null;
        var start = window.Start > scenarios.Start ? window.Start : scenarios.Start;
        var latestEnd = window.End < scenarios.Covered.End ? window.End : scenarios.Covered.End;
        for (int next = (int)scenarios.PositionOf(start) + 1; duration <= latestEnd - start; next++)
        {
            Interval run = new(start, start + duration);
            var merit = (Math.Round(Sum(supplied, run) / duration.TotalHours, 4), Sum(mean, run));
            if (best is null || merit.CompareTo(best.Value.Merit) > 0)
                best = (run, merit);
            start = scenarios.Start + (next * scenarios.Step);
        }
        if (best is not var (chosen, (share, _)))
            return null;
        var (first, end) = scenarios.StepsIn(chosen);
        int covered = scenarios.Paths.Count(path => TensorPrimitives.Min(path.AsSpan(first..end)) >= baseLoad + load);
        return new(chosen, share, covered / (double)scenarios.Count);
    }
}
