using SolarEdge.Feeds.Runs;

namespace SolarEdge.Feeds.Grib;

/// <summary>What a GRIB parameter holds: its value times the scale, plus the offset, is in the quantity's unit.</summary>
/// <param name="HeightM">The height above the ground at which it is wanted.</param>
/// <param name="IsSum">It is a sum even where it is labelled as an instant, and then runs from the start.</param>
internal sealed record GribParameter(Quantity Quantity, double Scale = 1, double Offset = 0, int HeightM = 0, bool IsSum = false);

/// <summary>
/// Parameters by their numbers. Short names change between ecCodes' releases, and DWD's need extra definitions.
/// </summary>
internal static class GribParameters
{
    private const int Ncep = 7, Ecmwf = 98;

    /// <summary>New snow from its water equivalent, by the same ratio as Open-Meteo's.</summary>
    private const double SnowCmPerMm = 0.7;

    private static readonly GribParameter TempAir = new(Quantity.TempAir, Offset: -273.15, HeightM: 2);
    private static readonly GribParameter TempDew = new(Quantity.TempDew, Offset: -273.15, HeightM: 2);
    private static readonly GribParameter Humidity = new(Quantity.RelativeHumidity, HeightM: 2);
    private static readonly GribParameter WindEast = new(Quantity.WindEast, HeightM: 10);
    private static readonly GribParameter WindNorth = new(Quantity.WindNorth, HeightM: 10);
    private static readonly GribParameter WindSpeed = new(Quantity.WindSpeed, HeightM: 10);
    private static readonly GribParameter Pressure = new(Quantity.Pressure, 0.01);
    private static readonly GribParameter CloudFraction = new(Quantity.CloudCover, 100);
    private static readonly GribParameter RainMm = new(Quantity.Precipitation, IsSum: true);
    private static readonly GribParameter RainM = RainMm with { Scale = 1000 };
    private static readonly GribParameter SnowWaterM = new(Quantity.Snowfall, 1000 * SnowCmPerMm, IsSum: true);
    private static readonly GribParameter SnowDepthM = new(Quantity.SnowDepth, 100);

    public static GribParameter? OfEdition1(long centre, long table, long number) => (table, number) switch
    {
        (128 or 228, _) when centre != Ncep => OfEcmwfTable(table, number),
        ( > 3, _) => null,
        (_, 117) => new(Quantity.Downward),
        (_, 204) when centre == Ncep => new(Quantity.Downward),
        (_, 111) => new(Quantity.Net),
        (_, 11) => TempAir,
        (_, 17) => TempDew,
        (_, 52) => Humidity,
        (_, 32) => WindSpeed,
        (_, 33) => WindEast,
        (_, 34) => WindNorth,
        (_, 1) => Pressure,
        (_, 71) => new(Quantity.CloudCover),
        (_, 61) => RainMm,
        (_, 66) => SnowDepthM,
        _ => null,
    };

    public static GribParameter? OfEdition2(long centre, long discipline, long category, long number) => (category, number) switch
    {
        _ when discipline == 192 && centre == Ecmwf => OfEcmwfTable(category, number),
        _ when discipline != 0 => null,
        (4, 3 or 7) => new(Quantity.Downward),
        (4, 192) when centre == Ncep => new(Quantity.Downward),
        (4, 0 or 9) => new(Quantity.Net),
        (4, 13) => new(Quantity.DirectHorizontal),
        (4, 14) => new(Quantity.Diffuse),
        (4, 54) => new(Quantity.DirectNormal),
        (4, 198) when RunsIcon(centre) => new(Quantity.DirectHorizontal),
        (4, 199) when RunsIcon(centre) => new(Quantity.Diffuse),
        (0, 0) => TempAir,
        (0, 6) => TempDew,
        (1, 1) => Humidity,
        (2, 1) => WindSpeed,
        (2, 2) => WindEast,
        (2, 3) => WindNorth,
        (3, 0) => Pressure,
        (6, 1) => new(Quantity.CloudCover),
        (6, 192) when centre == Ecmwf => CloudFraction,
        (1, 8) => RainMm,
        (1, 52) => new(Quantity.Precipitation),
        (1, 193) when centre == Ecmwf => RainM,
        (1, 198) when centre == Ecmwf => SnowWaterM,
        (1, 11) => SnowDepthM,
        (1, 29) => new(Quantity.Snowfall, 100, IsSum: true),
        (1, 53) => new(Quantity.Snowfall, SnowCmPerMm),
        _ => null,
    };

    /// <summary>Offenbach, Rome, Zurich and the COSMO consortium share DWD's local numbers.</summary>
    private static bool RunsIcon(long centre) => centre is 78 or 80 or 215 or 250;

    private static GribParameter? OfEcmwfTable(long table, long number) => (table, number) switch
    {
        (128, 169) => new(Quantity.Downward, IsSum: true),
        (128, 176) => new(Quantity.Net, IsSum: true),
        (228, 21) => new(Quantity.DirectHorizontal, IsSum: true),
        (128, 167) => TempAir,
        (128, 168) => TempDew,
        (128, 165) => WindEast,
        (128, 166) => WindNorth,
        (128, 207) => WindSpeed,
        (128, 134) => Pressure,
        (128, 164) => CloudFraction,
        (128, 228) => RainM,
        (128, 144) => SnowWaterM,
        _ => null,
    };
}
