using SolarEdge.Physics;

namespace SolarEdge.Forecasting.Satellite;

/// <summary>Turns one source's images of one quantity, on one grid, into clear-sky indices.</summary>
internal sealed class Retrieval(SatelliteQuantity quantity, MapGrid grid, double? satelliteLongitudeDeg, SiteSky sky)
{
    /// <summary>The sun at 2°. Lower down, an index is the ratio of two roundings.</summary>
    private const double MinCosZenith = 0.035;

    /// <summary>The sun at 6°. Lower down, the air outshines the ground.</summary>
    public const double MinCosZenithOfReflectance = 0.1;

    private readonly SatelliteQuantity _quantity = quantity;
    private readonly double? _satelliteLongitudeDeg = satelliteLongitudeDeg;
    private readonly MapWindow _window = new(grid, sky.Sun.Location);
    private readonly CloudBrightness _clouds = new();
    private GroundAlbedo? _ground;
    private long? _previousTime;

    /// <summary>How the site's pixel of the latest map changes with the absorption; zero unless it is reflectance.</summary>
    public double AbsorptionSlope { get; private set; }

    /// <summary>Whether an image on another grid still gives the same kind of value at the site.</summary>
    public bool HasQuantityOf(SatelliteProduct product) => product.Quantity == _quantity;

    /// <summary>A satellite that drifts by a degree still sees the same ground.</summary>
    public bool Suits(SatelliteProduct product) =>
        HasQuantityOf(product) && product.Grid == _window.Original
        && !(Math.Abs((product.SatelliteLongitudeDeg - _satelliteLongitudeDeg) ?? 0) > 1);

    /// <summary>Null in the dark, and if every pixel is missing. Images must come in time order.</summary>
    /// <param name="absorption">The coefficient of Heliosat's cloudy-sky term.</param>
    public IndexMap? Convert(SatelliteProduct product, double absorption)
    {
        Location site = sky.Sun.Location;
        SunPosition sun = SolarPosition.At(site, product.Time);
        double minCosZenith = _quantity == SatelliteQuantity.Reflectance ? MinCosZenithOfReflectance : MinCosZenith;
        if (sun.CosZenith < minCosZenith)
            return null;

        long time = product.Time.ToUnixTimeSeconds();
        var field = new SunField(_window, site, sun, minCosZenith);
        double turbidity = LinkeTurbidity.Typical(site, product.Time);
        float[] values = _window.Cut(product.Values);
        var map = new IndexMap(product.Source, time, _window.Grid, _window.SiteRow, _window.SiteColumn, values);
        if (_quantity == SatelliteQuantity.Ghi)
            FromGhi(map, field, sun, turbidity);
        else if (_quantity == SatelliteQuantity.CloudIndex)
            FromCloudIndex(values, field);
        else
            FromReflectance(map, field, turbidity, absorption);

        bool any = false;
        foreach (ref float index in values.AsSpan())
            any |= !float.IsNaN(index = Math.Clamp(index, 0, IndexMap.MaxIndex));
        return any ? map : null;
    }

    public static Retrieval? Persisted(Retrieval? saved, SiteSky sky, StateStream state)
    {
        if (state.Pass(saved?._quantity) is not { } quantity)
            return null;
        (MapGrid grid, double? longitudeDeg) =
            (MapWindow.Persisted(saved?._window.Original, state), state.Pass(saved?._satelliteLongitudeDeg));
        saved ??= new(quantity, grid, longitudeDeg, sky);
        saved.AbsorptionSlope = state.Parts(saved._clouds).Value(ref saved._previousTime).Pass(saved.AbsorptionSlope);
        if (state.Pass(saved._ground is not null))
            state.Parts(saved._ground ??= new(saved._window.Grid.Rows * saved._window.Grid.Columns));
        return saved;
    }

    private static void FromCloudIndex(float[] values, SunField field)
    {
        for (int pixel = 0; pixel < values.Length; pixel++)
            values[pixel] = float.IsNaN(field.CosZenith[pixel]) ? float.NaN : (float)Heliosat.ClearSkyIndex(values[pixel]);
    }

    private void FromGhi(IndexMap map, SunField field, SunPosition sun, double turbidity)
    {
        double EsraWm2(double zenithDeg) => ClearSky.Esra(
            sun with { ZenithDeg = zenithDeg, ApparentZenithDeg = zenithDeg + sun.ApparentZenithDeg - sun.ZenithDeg },
            sky.Sun.Location.AltitudeM, turbidity).GhiWm2;

        // At the site, this is the very clear sky that measurements are divided by.
        double scale = sky.ClearGhi.Mean(Period.Around(map.Time, SunTable.SlotSeconds)) / EsraWm2(sun.ZenithDeg);
        double[] clearWm2 = field.Tabulate(zenithDeg => scale * EsraWm2(zenithDeg));
        for (int pixel = 0; pixel < map.Indices.Length; pixel++)
            map.Indices[pixel] /= (float)field.At(clearWm2, pixel);
    }

    private void FromReflectance(IndexMap map, SunField field, double turbidity, double absorption)
    {
        Location site = sky.Sun.Location;
        double viewZenithDeg = Heliosat.ViewZenithDeg(site, _satelliteLongitudeDeg ?? site.LongitudeDeg);
        OpticalPath[] paths = field.Tabulate(zenithDeg => Heliosat.Path(zenithDeg, viewZenithDeg, site.AltitudeM, turbidity));
        double[] scattered = Array.ConvertAll(paths, path => path.PathReflectance);
        double[] transmitted = Array.ConvertAll(paths, path => path.Transmittance);
        double[] brightest = field.Tabulate(
            zenithDeg => Heliosat.EffectiveCloudAlbedo(Math.Cos(double.DegreesToRadians(zenithDeg))));
        OpticalPath PathAt(int pixel) => new(field.At(scattered, pixel), field.At(transmitted, pixel));

        float[] values = map.Indices;
        for (int pixel = 0; pixel < values.Length; pixel++)
            values[pixel] = (float)PathAt(pixel).Correct(values[pixel] / field.CosZenith[pixel]);
        long gapSeconds = (map.Time - _previousTime) ?? Period.Day;
        float[] ground = (_ground ??= new(values.Length)).Update(map.Time, gapSeconds, values);
        _previousTime = map.Time;

        AbsorptionSlope = 0;
        int known = 0;
        for (int pixel = 0, sitePixel = map.SitePixel; pixel < values.Length; pixel++)
        {
            if (float.IsNaN(values[pixel]))
                continue;
            double effective = field.At(brightest, pixel);
            double cloudAlbedo = _clouds.Factor * Heliosat.CloudAlbedo(effective, PathAt(pixel));
            _clouds.Count(values[pixel], ground[pixel], cloudAlbedo, field.CosZenith[pixel]);
            known++;

            // The ground albedo is a mean, not a minimum, so what is darker is a shadow rather than a brighter sky.
            double cloudIndex = Math.Max(Heliosat.CloudIndex(values[pixel], ground[pixel], cloudAlbedo), 0);
            double cloudy = Heliosat.CloudySkyTerm(cloudIndex, effective, ground[pixel], absorption);
            values[pixel] = (float)(Heliosat.ClearSkyIndex(cloudIndex) + cloudy);
            if (pixel == sitePixel)
                AbsorptionSlope = Heliosat.CloudySkyTerm(cloudIndex, effective, ground[pixel], absorption + 1) - cloudy;
        }
        _clouds.Update(known, Math.Min((double)gapSeconds / Period.Hour, 0.5));
    }
}
