namespace SolarEdge.Forecasting.Experts;

/// <summary>One forecasting method for one variable. All values are clear-sky indices.</summary>
internal interface IExpert
{
    /// <summary>
    /// Writes rising quantiles at <see cref="Distributions.Levels"/>, or abstains when its input is missing or stale.
    /// It must leave later answers unchanged, so that they do not depend on how often a forecast is asked for.
    /// </summary>
    bool TryPredict(Situation situation, Span<float> quantiles);

    /// <summary>The outcome of a practice forecast, told whether or not this expert answered it.</summary>
    void Learn(Situation situation, float outcome)
    {
    }

    /// <summary>Called once a day, at the site's midnight, for work too costly to do at each outcome.</summary>
    void Refit(long now)
    {
    }
}
