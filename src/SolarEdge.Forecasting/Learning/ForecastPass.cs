using SolarEdge.Forecasting.Experts;
using SolarEdge.Forecasting.Sky;

namespace SolarEdge.Forecasting.Learning;

/// <summary>One walk along the horizon at one issue time. It eases the blend off products that are old or have run out.</summary>
internal sealed class ForecastPass(Panel panel, long issued)
{
    /// <summary>Practice reaches about this far from a run. Beyond it the experts would overrate the product.</summary>
    private const double PractisedRunLeadHours = 96;

    /// <summary>Assumed, not fitted: models keep little skill for cloud after a week.</summary>
    private const double SkillFadeHours = 96;

    /// <summary>About the time for which a clear-sky index persists.</summary>
    private const double SeamFadeHours = 2;

    private Moment? _moment;
    private Moment? _withoutProducts;
    private (long Time, float[] Indices)? _lastCovered;

    /// <summary>The quantiles of the next daylight step, as indices against the modelled clear sky.</summary>
    public (float[] Indices, Answer Answer) Next(Period step)
    {
        Answer answer = panel.Ask(_moment ??= panel.MomentAt(issued), step);
        float[] indices = panel.Calibrated(answer);
        if (panel.IsBlend && answer.Situation.Weather is { } weather)
        {
            double overdueHours = weather.RunLeadHours(step) - PractisedRunLeadHours;
            if (overdueHours > 0)
            {
                Answer without = panel.Ask(_withoutProducts ??= panel.MomentAt(issued, Drill.NoProducts), step);
                indices = Mix(panel.Calibrated(without), indices, Math.Exp(-overdueHours / SkillFadeHours));
            }
            _lastCovered = (step.Centre, indices);
        }
        else if (_lastCovered is var (time, covered))
        {
            indices = Mix(indices, covered, Math.Exp((time - step.Centre) / (SeamFadeHours * Period.Hour)));
        }
        return (Array.ConvertAll(indices, index => index * answer.Situation.ClearLevel), answer);
    }

    private static float[] Mix(float[] from, float[] toward, double share) =>
        [.. from.Zip(toward, (a, b) => float.Lerp(a, b, (float)share))];
}
