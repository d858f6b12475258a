using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Learning;
using SolarEdge.Forecasting.Satellite;
using SolarEdge.Forecasting.Sky;

namespace SolarEdge.Forecasting.Experts;

/// <summary>What is known at an issue time, whatever the step.</summary>
/// <param name="UsesSensor">False in a drill without the site's measurements.</param>
/// <param name="UsesProducts">False in a drill without the uplink.</param>
internal sealed record Moment(long Issued, bool UsesSensor, bool UsesProducts)
{
    /// <summary>After this long, the last measurement says little about the sky now.</summary>
    public const long SensorUsefulSeconds = 3 * Period.Hour;

    /// <summary>The latest measured index in daylight, if it is recent.</summary>
    public float? LatestIndex { get; private init; }

    /// <summary>Whether the latest measurements are the satellite's own estimates, and so add nothing to the map.</summary>
    public bool SensorIsStandIn { get; private init; }

    /// <summary>
    /// The latest satellite map, if it is recent. Maps come by the uplink, so a drill without products has none.
    /// </summary>
    public IndexMap? Map => Scene?.Map;

    /// <summary>That map with its cloud motion.</summary>
    public CloudScene? Scene { get; private init; }

    /// <summary>In a drill with stale products, runs that arrived after this are hidden.</summary>
    public long ProductsKnownBy { get; private init; } = long.MaxValue;

    public static Moment At(long issued, ExpertContext context, Drill drill)
    {
        Target target = context.Target;

        // A satellite that stands in for the pyranometer is lost with the uplink.
        bool uplinkLost = drill is Drill.NoProducts or Drill.StaleProducts;
        bool standIn = !target.IsPower && context.Satellite.StandIn.IsActive, standInLost = standIn && uplinkLost;
        var moment = new Moment(issued, drill != Drill.NoSensor && !standInLost, drill != Drill.NoProducts)
        {
            SensorIsStandIn = standIn,
            Scene = uplinkLost ? null : context.Satellite.RecentAt(issued),
            ProductsKnownBy = drill == Drill.StaleProducts ? issued - Syllabus.OutageSeconds(issued) : long.MaxValue,
        };
        return moment.UsesSensor && target.Measured.LatestDaylight is var (period, index)
            && issued - period.End <= SensorUsefulSeconds
            ? moment with { LatestIndex = index / target.Level.Over(period) }
            : moment;
    }
}
