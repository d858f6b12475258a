namespace SolarEdge.Forecasting.Plants;

/// <summary>How long a loss of capacity goes on. The figures are assumed, not fitted.</summary>
internal static class OutageSurvival
{
    /// <summary>
    /// The chance that it still holds at a step, as a Pareto tail: most trips end within the hour, while a fault that has
    /// lasted a day waits for a repair. One that is an hour old has an even chance of lasting another; one of two days, a
    /// chance of 0.95 of lasting a third.
    /// </summary>
    public static float Chance(long since, long now, Period step)
    {
        double ageHours = Math.Max(now - since, Period.Minute) / (double)Period.Hour;
        double leadHours = Math.Max(step.Centre - now, 0) / (double)Period.Hour;
        return (float)Math.Pow(1 + (leadHours / ageHours), -0.12 - (0.9 * Math.Exp(-ageHours / 8)));
    }
}
