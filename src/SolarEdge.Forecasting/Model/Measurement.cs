namespace SolarEdge.Forecasting.Model;

/// <summary>The mean of one variable over an interval, as one sensor read it. It is known from the interval's end on.</summary>
public readonly record struct Measurement(string Sensor, string Variable, Interval Interval, double Value);

/// <summary>The checks that a measurement failed. The values are stored, so they never change.</summary>
[Flags]
public enum FailedChecks
{
    None = 0,

    /// <summary>Outside what is physically possible at that place and time.</summary>
    PhysicalLimit = 1,

    /// <summary>Above the BSRN's limit of the extremely rare, with no broken sky to explain it.</summary>
    RareLimit = 1 << 1,

    /// <summary>Darker than the thickest cloud makes it.</summary>
    TooDark = 1 << 2,

    /// <summary>Light, or a large negative reading, with the sun well below the horizon.</summary>
    NightOffset = 1 << 3,

    /// <summary>A logger's code for "no value" that happens to lie within the limits.</summary>
    MissingCode = 1 << 4,

    /// <summary>Too far from the row before.</summary>
    Step = 1 << 5,

    /// <summary>A few rows that stand far out from those on both sides.</summary>
    Spike = 1 << 6,

    /// <summary>One value, repeated for longer than chance explains.</summary>
    Stuck = 1 << 7,

    /// <summary>On a straight line that fills a gap.</summary>
    Interpolated = 1 << 8,

    /// <summary>Global, direct and diffuse irradiance do not add up.</summary>
    Consistency = 1 << 9,

    /// <summary>Contradicted by the site's other pyranometers.</summary>
    Redundancy = 1 << 10,

    /// <summary>Dark for hours while the satellite sees a bright sky.</summary>
    AgainstSatellite = 1 << 11,

    /// <summary>Dark for hours while the plant produces well.</summary>
    AgainstPower = 1 << 12,

    /// <summary>A fault of the program kept it from being checked when it came. A rebuild checks it anew.</summary>
    Unchecked = 1 << 13,

    /// <summary>
    /// Its sensor was set aside, for a wrong scale, sign or clock, or for counting a battery. An alert says which.
    /// </summary>
    SetAside = 1 << 14,
}
