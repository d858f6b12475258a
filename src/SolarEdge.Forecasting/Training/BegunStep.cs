using SolarEdge.Forecasting.Inputs;

namespace SolarEdge.Forecasting.Training;

/// <summary>
/// A step whose first part has been measured. The experts are trained on whole steps that have not begun, so they are asked
/// about one that begins where the measurements end, and that forecast stands for the rest of this step.
/// </summary>
/// <param name="MeasuredShare">Of the step's clear-sky energy.</param>
/// <param name="RestShare">The length of the rest, over that of the step.</param>
internal readonly record struct BegunStep(
    Period FromNowOn, float MeasuredIndex, float LatestIndex, float MeasuredShare, float RestShare)
{
    /// <summary>
    /// The next five minutes stay nearer to the latest row than the next fifteen do, by this power of their share. At three
    /// stations, 0.3 gave a little less error, but bands that were too narrow.
    /// </summary>
    private const float DriftExponent = 0.15f;

    /// <summary>Null unless nearly all of the step so far has been measured.</summary>
    public static BegunStep? Of(Period step, long issued, Target target)
    {
        if (target.Measured.LatestDaylight is not var (latest, latestIndex) || latest.End <= step.Start || latest.End > issued)
            return null;
        Period measured = step with { End = Math.Min(latest.End, step.End) }, fromNowOn = step.Shifted(measured.Seconds);
        float index = target.Measured.Outcome(measured);
        if (float.IsNaN(index))
            return null;
        float share = (float)(target.Modelled.Integral(measured) / target.Modelled.Integral(step));
        float restShare = 1 - ((float)measured.Seconds / step.Seconds);
        return new(target.Modelled.Integral(fromNowOn) > 0 ? fromNowOn : step, index, latestIndex, share, restShare);
    }

    /// <param name="next">The forecast of <see cref="FromNowOn"/>.</param>
    public StepForecast Fold(StepForecast next)
    {
        float drift = MathF.Pow(RestShare, DriftExponent);
        (float latest, float measured, float share) = (LatestIndex, MeasuredIndex, MeasuredShare);
        float[] rest = Array.ConvertAll(next.Indices, index => latest + (drift * (index - latest)));
        return next with { Indices = Array.ConvertAll(rest, index => float.Lerp(index, measured, share)), RestIndices = rest };
    }
}
