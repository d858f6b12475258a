using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Experts;

/// <summary>
/// One forecasting method for one variable. All values are clear-sky indices. A requested forecast must leave later ones
/// unchanged, so that they do not depend on how often one is asked for.
/// </summary>
internal interface IExpert : IPersistent
{
    /// <summary>The one kind of training sample that it learns from; null for all.</summary>
    SampleKind? LearnsFrom => null;

    /// <summary>
    /// The numbers that it needs besides the sample; none if its input is missing. Only here may it read measurements and
    /// products: by the time that the outcome is known, they have moved on.
    /// </summary>
    float[] PredictorsOf(StepInputs inputs) => [];

    /// <summary>Writes rising quantiles at <see cref="Distributions.Levels"/>, or abstains.</summary>
    bool TryPredict(Sample sample, float[] predictors, Span<float> quantiles);

    /// <summary>Scales its weight in the blend, from 0 to 1. It fades before the lead at which it abstains.</summary>
    float Confidence(float[] predictors) => 1;

    void Learn(Sample sample, float[] predictors, float outcome)
    {
    }

    /// <summary>Called once a day, at the site's midnight, for work too costly to do at each outcome.</summary>
    void Refit(long now)
    {
    }

    /// <summary>An expert that learns must list what it has learned, or lose it at each restart.</summary>
    void IPersistent.Persist(StateStream state)
    {
    }

    /// <summary>A column of the <see cref="PredictorRow"/> will hold another predictor from now on.</summary>
    void ForgetColumn(int column)
    {
    }
}
