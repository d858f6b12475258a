namespace SolarEdge.Forecasting.Plants;

/// <summary>What measured power says of the plant, beside what the site file says. What is not known yet is null.</summary>
/// <param name="Reference">What most of the sunny periods were compared with.</param>
/// <param name="SunnyDays">The days behind the capacity, orientation and shading.</param>
/// <param name="Shading">The sun positions that have been seen often enough, shaded or not.</param>
/// <param name="Changes">The latest steps in capacity, oldest first.</param>
/// <param name="Notes">The findings as sentences, with what to check.</param>
public sealed record PlantReport(
    string Site,
    DateTimeOffset? From,
    DateTimeOffset? To,
    double RatedDcKw,
    double AcLimitKw,
    SkyReference Reference,
    int SunnyDays,
    double? EffectiveDcKw,
    Orientation? Orientation,
    IReadOnlyList<ShadeCell> Shading,
    Clipping? Clipping,
    IReadOnlyList<CapacityChange> Changes,
    Snow? Snow,
    DaylightHours Hours,
    IReadOnlyList<string> Notes);

public enum SkyReference
{
    ClearSky,
    Pyranometer,
}

/// <summary>The mounting that fits best. The angles are those of the largest array, and null on a tracker.</summary>
/// <param name="Differs">Whether it fits clearly better than the site file's.</param>
/// <param name="Misfit">The typical relative error of power in sunny periods.</param>
public sealed record Orientation(
    bool Differs, bool Tracks, double? TiltDeg, double? AzimuthDeg, double Misfit,
    bool StatedTracks, double? StatedTiltDeg, double? StatedAzimuthDeg, double StatedMisfit);

/// <summary>A patch of sky, by its centre, and the share of power that is missing while the sun is in it.</summary>
public sealed record ShadeCell(double AzimuthDeg, double ElevationDeg, double Loss, int Samples)
{
    public const double WidthDeg = 15;
    public const double HeightDeg = 10;

    /// <summary>A smaller loss is within the error of the plant model at low sun.</summary>
    public bool IsShaded => Loss >= 0.2;
}

/// <summary>A level at which power is held flat on sunny days.</summary>
/// <param name="CapsForecast">Whether it is below the inverters' rating.</param>
public sealed record Clipping(double LevelKw, int Days, DateTimeOffset LastSeen, bool CapsForecast);

/// <param name="Time">The first sunny day at the new capacity.</param>
/// <param name="Factor">The new capacity over the old.</param>
public sealed record CapacityChange(DateTimeOffset Time, double Factor);

/// <param name="Output">The share of snow-free power that the plant last gave.</param>
public sealed record Snow(DateTimeOffset Since, double Output);

/// <summary>Hours of daylight with measured power: those learned from, and those left out, by cause.</summary>
/// <param name="Standstill">No power in good light, although no outage was reported. Only the survey leaves it out.</param>
public sealed record DaylightHours(
    double Learned, double Curtailed, double Outage, double FullBattery, double Standstill, double Snow);
