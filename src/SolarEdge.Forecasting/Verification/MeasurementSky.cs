using SolarEdge.Forecasting.Quality;
using SolarEdge.Physics;

namespace SolarEdge.Forecasting.Verification;

/// <summary>The sun and the clear sky that a site's measurements are judged against. It is not thread-safe.</summary>
public sealed class MeasurementSky
{
    private readonly SiteSky _sky;
    private readonly RowSky _row;

    public MeasurementSky(Site site)
    {
        _sky = new(site);
        _row = new(_sky);
    }

    /// <summary>The variable's value in full sun; null if it has no clear-sky value.</summary>
    public double? NominalOf(string variable) =>
        variable == Variables.Ghi ? 1000 : variable == Variables.PowerKw ? _sky.Plant?.RatedKw : null;

    /// <summary>For a variable that has a nominal value.</summary>
    public double ClearOver(string variable, Interval interval) =>
        (variable == Variables.Ghi ? _sky.ClearGhi : _sky.Plant!.ClearPower).Mean(Period.Of(interval));

    /// <summary>At the middle of a short row. A long one's is that of its mean cosine, which is what its value follows.</summary>
    public double ZenithDeg(Interval interval)
    {
        if (interval.Length > TimeSpan.FromMinutes(15))
        {
            _row.MoveTo(Period.Of(interval));
            if (_row.TopWm2 > 0)
                return double.RadiansToDegrees(Math.Acos(Math.Min(_row.CosZenith, 1)));
        }
        return SolarPosition.At(_sky.Sun.Location, interval.Start + (interval.Length / 2)).ZenithDeg;
    }

    /// <summary>Facing the sun, above the atmosphere.</summary>
    public double NormalWm2(Interval interval) => _sky.Sun.At(Period.Of(interval).Start).ExtraterrestrialNormalWm2;

    /// <summary>The BSRN's upper limits (Long and Dutton 2002); NaN for a variable without them.</summary>
    public static (double PossibleWm2, double RareWm2) Limits(string variable, double zenithDeg, double normalWm2)
    {
        double cosine = Math.Cos(double.DegreesToRadians(zenithDeg));
        return BsrnLimits.Of(variable, BsrnLimits.BaseWm2(normalWm2, cosine), normalWm2, cosine);
    }
}
