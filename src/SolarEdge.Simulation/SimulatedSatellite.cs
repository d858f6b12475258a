using SolarEdge.Forecasting.Model;

namespace SolarEdge.Simulation;

/// <summary>Made-up maps of GHI around a simulated sky. Its clouds drift from the west, and pass over the site.</summary>
/// <remarks>
/// A column shows what the site's sky will be, or was, when the wind has carried it there. Other rows have other clouds
/// in the same weather. The smallest clouds are not seen.
/// </remarks>
public sealed class SimulatedSatellite(SimulatedSky sky)
{
    public const string Source = "simulated-satellite";

    private const int Side = 64;
    private const int SitePixel = Side / 2;
    private const double PixelDeg = 0.05;

    /// <summary>Rows this far apart have independent clouds.</summary>
    private const int LaneRows = 4;

    /// <summary>A wind of about 10 m/s.</summary>
    private static readonly TimeSpan PixelCrossing = TimeSpan.FromMinutes(7.5);

    public MapGrid Grid { get; } = new(
        sky.Location.LatitudeDeg - SitePixel * PixelDeg, sky.Location.LongitudeDeg - SitePixel * PixelDeg, PixelDeg, Side, Side);

    public SatelliteProduct Map(DateTimeOffset time, DateTimeOffset available)
    {
        float[] ghi = new float[Side * Side];
        Span<double> lanes = stackalloc double[Side / LaneRows + 1];
        for (int column = 0; column < Side; column++)
        {
            double southWm2 = ClearGhiWm2(0, column, time), northWm2 = ClearGhiWm2(Side - 1, column, time);
            if (southWm2 + northWm2 <= 0)
                continue;
            DateTimeOffset overSite = time + (SitePixel - column) * PixelCrossing;
            double cloudiness = SimulatedSky.Cloudiness(sky.Noise, overSite);
            for (int lane = 0; lane < lanes.Length; lane++)
                lanes[lane] = SimulatedSky.LargeClouds(NoiseOf(lane), overSite);
            for (int row = 0; row < Side; row++)
            {
                (double next, double previous) = Math.SinCos(Math.PI / 2 * (row % LaneRows) / LaneRows);
                double passing = previous * lanes[row / LaneRows] + next * lanes[row / LaneRows + 1];
                double clearWm2 = double.Lerp(southWm2, northWm2, row / (Side - 1.0));
                ghi[row * Side + column] = (float)(clearWm2 * SimulatedSky.IndexOf(cloudiness, passing));
            }
        }
        return new SatelliteProduct(Source, time, available, SatelliteQuantity.Ghi, Grid, ghi);
    }

    private SmoothNoise NoiseOf(int lane) => lane * LaneRows == SitePixel ? sky.Noise : sky.Noise.Branch(lane);

    private double ClearGhiWm2(int row, int column, DateTimeOffset time) => SimulatedSky.ClearGhiWm2(
        sky.Location with { LatitudeDeg = Grid.SouthDeg + row * PixelDeg, LongitudeDeg = Grid.WestDeg + column * PixelDeg },
        time);
}
