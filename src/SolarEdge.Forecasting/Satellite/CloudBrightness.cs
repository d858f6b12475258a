namespace SolarEdge.Forecasting.Satellite;

/// <summary>
/// The running albedo of the brightest clouds, as a factor on Heliosat-2's formula, which was fitted to Meteosat's broad
/// band. It follows the 95th percentile of the cloudy pixels (one of the choices in Diallo 2018, section II.II.2), and so
/// takes up another band, another calibration and an ageing sensor.
/// </summary>
internal sealed class CloudBrightness : IPersistent
{
    private const double Level = 0.95;
    private const double RatePerHour = 0.04;

    /// <summary>A pixel this much brighter than its ground is cloudy.</summary>
    private const double MinContrast = 0.2;

    /// <summary>Under a lower sun, the sides of clouds are brighter than their tops.</summary>
    private const double MinCosZenith = 0.25;

    private double _pushes;

    public double Factor { get; private set; } = 1;

    /// <summary>Counts one pixel of an image.</summary>
    /// <param name="cloudAlbedo">With <see cref="Factor"/> applied.</param>
    public void Count(double albedo, double groundAlbedo, double cloudAlbedo, double cosZenith)
    {
        if (cosZenith > MinCosZenith && albedo > groundAlbedo + MinContrast)
            _pushes += Level - (albedo < cloudAlbedo ? 1 : 0);
    }

    /// <summary>Moves the factor by the pixels counted since the last call.</summary>
    /// <param name="hours">The time that the image stands for.</param>
    public void Update(int pixels, double hours)
    {
        Factor = Math.Clamp(Factor + (RatePerHour * hours * _pushes / Math.Max(pixels, 1)), 0.8, 1.5);
        _pushes = 0;
    }

    public void Persist(StateStream state) => Factor = state.Value(ref _pushes).Pass(Factor);
}
