using SolarEdge.Forecasting.Inputs;
using SolarEdge.Physics.Plants;

namespace SolarEdge.Forecasting.Plants;

/// <summary>Gathers sunny periods night by night, and tells from them the plant's capacity, mounting and shade.</summary>
/// <param name="free">Measured power that showed the sky, as that of the whole plant.</param>
internal sealed class PlantSurvey(Target power, MeasuredSeries free, Surroundings surroundings) : IPersistent
{
    public const int MinDaysForCapacity = 3;
    public const int MinDaysForOrientation = 8;

    /// <summary>About a year at a sunny site, so that every position of the sun is held.</summary>
    private const int MaxSamples = 4000;

    private const int CapacityDays = 7;
    private const int MinCellSamples = 4;

    private readonly SunnyPeriods _sunny = new(power, free, surroundings);
    private readonly CapacitySteps _steps = new();
    private readonly List<SunnySample> _samples = [];
    private Findings? _cachedFindings;

    public IReadOnlyList<CapacityChange> Changes => _steps.Changes;

    private PlantModel Stated => power.Sky.Plant!.Unclipped;

    public void LearnDay(Period daylight, long rowSeconds, double clippedKw)
    {
        List<SunnySample> day = rowSeconds <= Period.Hour ? _sunny.Of(daylight, rowSeconds, clippedKw) : [];
        if (day.Count == 0)
            return;
        _cachedFindings = null;
        _samples.RemoveRange(0, Math.Max(0, _samples.Count + day.Count - MaxSamples));
        _samples.AddRange(day);

        List<SunnySample> sound = day.FindAll(IsSound);
        if (sound.Count < 3)
            return;
        double ratio = Robust.Median(sound.Select(sample => MountingFit.Ratio(Stated, sample)));
        double brightness = Robust.Median(sound.Select(sample => MountingFit.Ratio(
            Stated, sample with { GhiWm2 = (float)power.Sky.ClearGhi.Mean(Period.Around(sample.Time, 30 * Period.Minute)) })));
        if (ratio < 0.05)
            return;
        CapacitySteps.Day seen = new(daylight.Start, ratio, brightness, power.Level.Over(daylight), sound[0].ByPyranometer);
        if (_steps.Add(seen) is not var (change, unfollowed))
            return;
        power.Level.Rescale((float)unfollowed);
        for (int i = 0; i < _samples.Count && _samples[i].Time < change.Time.ToUnixTimeSeconds(); i++)
            _samples[i] = _samples[i] with { Scale = _samples[i].Scale * (float)change.Factor };
    }

    public void ForgetSince(long time)
    {
        _samples.RemoveAll(sample => sample.Time >= time);
        _steps.ForgetSince(time);
        _cachedFindings = null;
    }

    /// <summary>The fit is made when it is asked for, at most once a day. Forecasts do not depend on it.</summary>
    public Findings Conclude() => _cachedFindings ??= Fit();

    public void Persist(StateStream state) => state.Parts(_steps).List(_samples);

    private static bool IsSound(SunnySample sample) =>
        sample is { IsSteady: true, IsClipped: false, ElevationDeg: >= SunnyPeriods.HighSunDeg };

    /// <summary>Where the mounting is wrong, power does not run smoothly against the model, so smoothness is not asked.</summary>
    private static bool ShowsMounting(SunnySample sample) =>
        sample.ElevationDeg >= SunnyPeriods.HighSunDeg && (sample.IsSteady || !sample.ByPyranometer);

    private long DayOf(SunnySample sample) => power.Sky.Sun.SolarDay(sample.Time);

    private Findings Fit()
    {
        List<SunnySample> sound = _samples.FindAll(IsSound);
        int days = sound.DistinctBy(DayOf).Count();
        var reference = 2 * sound.Count(sample => sample.ByPyranometer) > sound.Count
            ? SkyReference.Pyranometer : SkyReference.ClearSky;
        if (days < MinDaysForCapacity)
            return new(reference, days, null, null, []);

        (Orientation? orientation, PlantModel model) =
            days < MinDaysForOrientation ? (null, Stated) : MountingFit.Of(Stated, _samples.FindAll(ShowsMounting));
        var ratios = sound.GroupBy(DayOf)
            .ToDictionary(day => day.Key, day => Robust.Median(day.Select(sample => MountingFit.Ratio(model, sample))));
        double capacity = Robust.Median(ratios.OrderBy(day => day.Key).TakeLast(CapacityDays).Select(day => day.Value));
        return new(
            reference, days, capacity * Stated.Plant.Arrays.Sum(array => array.DcKw), orientation,
            orientation is null ? [] : Shading(model, ratios));
    }

    /// <summary>Each sample is set against its own day, so that soiling and haze do not look like shade.</summary>
    private ShadeCell[] Shading(PlantModel model, Dictionary<long, double> dayRatios) =>
    [
        .. _samples.Where(sample => !sample.IsClipped && dayRatios.GetValueOrDefault(DayOf(sample)) > 0)
            .GroupBy(
                sample => (
                    Azimuth: (Math.Floor(sample.Sun.AzimuthDeg / ShadeCell.WidthDeg) + 0.5) * ShadeCell.WidthDeg,
                    Elevation: (Math.Floor(sample.ElevationDeg / ShadeCell.HeightDeg) + 0.5) * ShadeCell.HeightDeg),
                sample => 1 - (MountingFit.Ratio(model, sample) / dayRatios[DayOf(sample)]))
            .Select(cell =>
                new ShadeCell(cell.Key.Azimuth, cell.Key.Elevation, Math.Clamp(Robust.Median(cell), 0, 1), cell.Count()))
            .Where(cell => cell.Samples >= MinCellSamples)
            .OrderBy(cell => (cell.AzimuthDeg, cell.ElevationDeg)),
    ];

    internal sealed record Findings(
        SkyReference Reference, int SunnyDays, double? EffectiveDcKw, Orientation? Orientation, ShadeCell[] Shading);
}
