namespace SolarEdge.Forecasting.Experts;

/// <summary>One forecasting method for one variable. All values are clear-sky indices.</summary>
internal interface IExpert
{
    /// <summary>
    /// Writes rising quantiles at <see cref="Distributions.Levels"/>, or abstains when its input is missing or stale.
    /// It must leave later answers unchanged, so that they do not depend on how often a forecast is asked for.
    /// </summary>
    bool TryPredict(Situation situation, Span<float> quantiles);

    /// <summary>Scales its weight in the blend, from 0 to 1. It fades before the lead at which it abstains.</summary>
    float Presence(Situation situation) => 1;

    /// <summary>The outcome of a practice forecast. In the blend, the expert has been asked about only some of them.</summary>
    void Learn(Situation situation, float outcome)
    {
    }

    /// <summary>Called once a day, at the site's midnight, for work too costly to do at each outcome.</summary>
    void Refit(long now)
    {
    }
}
