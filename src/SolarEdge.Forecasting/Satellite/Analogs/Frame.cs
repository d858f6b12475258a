using System.Runtime.CompilerServices;

namespace SolarEdge.Forecasting.Satellite.Analogs;

/// <summary>One map in 256 bytes: clear-sky indices on a square of cells centred on the site, south to north.</summary>
internal struct Frame
{
    public const int Reach = 7;
    public const int Side = (2 * Reach) + 1;
    public const int CellCount = Side * Side;
    public const int Centre = CellCount / 2;
    public const byte Missing = byte.MaxValue;

    private const float CodesPerIndex = 160;

    public long Time;

    /// <summary>Within the mask of the season in which they were last needed.</summary>
    public CloudFeatures Features;

    public Codes Cells;

    /// <summary>The site's own pixel, which is finer than its cell.</summary>
    public byte Site;

    /// <summary>The mean of the cells that have a value. It stands in for the others.</summary>
    public byte Mean;

    public static byte Encode(float index) =>
        float.IsNaN(index) ? Missing : (byte)Math.Clamp((index * CodesPerIndex) + 0.5f, 0, Missing - 1);

    public static float Decode(byte code) => code * (1 / CodesPerIndex);

    /// <summary>The cloud index of Ayet and Tandeo's equation 1: 0 under a clear sky, 1 in the dark.</summary>
    public static float Cloud(byte code) => code < CodesPerIndex ? 1 - Decode(code) : 0;

    public readonly byte Filled(int cell) => Cells[cell] == Missing ? Mean : Cells[cell];

    /// <summary>The index at a cell, and at the centre that of the site's pixel.</summary>
    public readonly float IndexAt(int cell) => Decode(cell == Centre ? Site : Filled(cell));

    [InlineArray(CellCount)]
    public struct Codes
    {
        private byte _first;
    }
}
