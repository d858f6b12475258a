using SolarEdge.Physics;
using SolarEdge.Physics.Plants;

namespace SolarEdge.Forecasting.Plants;

/// <summary>
/// Finds the mounting under which the plant model best follows sunny periods, whatever the capacity. All fixed arrays are
/// turned together, since one meter cannot tell them apart. The loss is Cauchy's, so shade pulls it little.
/// </summary>
internal static class MountingFit
{
    private const int MaxSamples = 300;
    private const int MaxTrials = 240;
    private const double ErrorScale = 0.03;
    private const double ErrorCap = 0.2;

    private static readonly (int Tilt, int Azimuth)[] Moves =
        [(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (1, -1), (-1, 1), (-1, -1)];

    /// <summary>Power over that of a model, at today's capacity.</summary>
    public static double Ratio(PlantModel model, in SunnySample sample) =>
        sample.Scale * sample.PowerKw / Math.Max(1e-6, model.AcPowerKw(
            model.GeometryAt(sample.Sun), sample.GhiWm2,
            float.IsNaN(sample.TempAirC) ? PlantResponse.TypicalTempAirC : sample.TempAirC, PlantResponse.TypicalWindSpeedMs));

    /// <returns>The best mounting, and the model to judge by: that one if it clearly differs, or else the stated one.</returns>
    public static (Orientation Orientation, PlantModel Model) Of(PlantModel stated, List<SunnySample> all)
    {
        int count = Math.Min(all.Count, MaxSamples);
        SunnySample[] samples = [.. Enumerable.Range(0, count).Select(i => all[i * all.Count / count])];
        Plant plant = stated.Plant;
        Location location = stated.Location;
        PvArray main = plant.Arrays.MaxBy(array => array.DcKw)!;
        bool statedTracks = main.Tracker is not null, allClipped = samples.All(sample => sample.IsClipped);

        Candidate Try(Func<PvArray, PvArray> change)
        {
            var model = new PlantModel(plant with { Arrays = [.. plant.Arrays.Select(change)] }, location);
            double[] errors = Array.ConvertAll(samples, sample => Math.Log(Math.Max(Ratio(model, sample), 1e-6)));
            double centre = Robust.Median(errors.Where((_, i) => !samples[i].IsClipped || allClipped));
            // Clipped power is only a lower bound.
            for (int i = 0; i < count; i++)
                errors[i] = samples[i].IsClipped ? Math.Max(errors[i], centre) : errors[i];
            return new(
                model,
                errors.Average(error => Math.Log(1 + Math.Pow((error - centre) / ErrorScale, 2))),
                errors.Average(error => Math.Min(Math.Abs(error - centre), ErrorCap)));
        }
        Candidate Turn(double tiltDeg, double azimuthDeg) => Try(array =>
            array.Tracker is null ? Turned(array, array.TiltDeg + tiltDeg, array.AzimuthDeg + azimuthDeg)
            : statedTracks ? Turned(array, tiltDeg, 180 + azimuthDeg) : array);

        Candidate asStated = Try(array => array), best = Search(Turn);
        Candidate tracking = statedTracks ? asStated : Try(array => array with { Tracker = array.Tracker ?? new() });
        bool tracks = tracking.Loss < best.Loss;
        best = tracks ? tracking : best;
        // The search lowers the loss, which can raise the misfit. Such a mounting is no finding.
        if (best.Misfit >= asStated.Misfit)
            (best, tracks) = (asStated, statedTracks);
        PvArray found = best.Model.Plant.Arrays.MaxBy(array => array.DcKw)!;
        bool differs = best.Misfit < 0.8 * asStated.Misfit && best.Misfit < asStated.Misfit - 0.005
            && (tracks != statedTracks || AngleBetweenDeg(main, found) > 4);
        return (
            new(differs, tracks, tracks ? null : found.TiltDeg, tracks ? null : found.AzimuthDeg, best.Misfit,
                statedTracks, statedTracks ? null : main.TiltDeg, statedTracks ? null : main.AzimuthDeg, asStated.Misfit),
            differs ? best.Model : stated);
    }

    /// <summary>A compass search. It starts from each quarter, since an azimuth is often given from the wrong zero.</summary>
    private static Candidate Search(Func<double, double, Candidate> turn)
    {
        (Candidate best, double tilt, double azimuth) = Enumerable.Range(0, 4)
            .Select(quarter => (Fit: turn(0, 90 * quarter), 0.0, 90.0 * quarter)).MinBy(start => start.Fit.Loss);
        int trials = 0;
        for (double stepDeg = 16; stepDeg >= 0.5 && trials < MaxTrials; trials += Moves.Length)
        {
            var next = Moves.Select(move => (Tilt: tilt + (stepDeg * move.Tilt), Azimuth: azimuth + (stepDeg * move.Azimuth)))
                .Select(to => (Fit: turn(to.Tilt, to.Azimuth), to.Tilt, to.Azimuth))
                .MinBy(trial => trial.Fit.Loss);
            if (next.Fit.Loss < best.Loss - 1e-6)
                (best, tilt, azimuth) = next;
            else
                stepDeg /= 2;
        }
        return best;
    }

    /// <summary>A tilt below zero leans the other way.</summary>
    private static PvArray Turned(PvArray array, double tiltDeg, double azimuthDeg) => array with
    {
        Tracker = null,
        TiltDeg = Math.Min(Math.Abs(tiltDeg), 90),
        AzimuthDeg = (((azimuthDeg + (tiltDeg < 0 ? 180 : 0)) % 360) + 360) % 360,
    };

    private static double AngleBetweenDeg(PvArray one, PvArray other)
    {
        (double sinOne, double cosOne) = Math.SinCos(double.DegreesToRadians(one.TiltDeg));
        (double sinOther, double cosOther) = Math.SinCos(double.DegreesToRadians(other.TiltDeg));
        double cosAzimuth = Math.Cos(double.DegreesToRadians(one.AzimuthDeg - other.AzimuthDeg));
        return double.RadiansToDegrees(Math.Acos(Math.Clamp((cosOne * cosOther) + (sinOne * sinOther * cosAzimuth), -1, 1)));
    }

    private readonly record struct Candidate(PlantModel Model, double Loss, double Misfit);
}
