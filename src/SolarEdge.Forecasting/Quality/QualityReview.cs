using SolarEdge.Forecasting.Satellite;

namespace SolarEdge.Forecasting.Quality;

/// <summary>The live checks, run over a whole series, with what they found in hindsight written back.</summary>
/// <param name="Flags">For each measurement, in the order given.</param>
/// <param name="Alerts">Each alert that was raised, and when it cleared, if it did.</param>
public sealed record QualityReview(
    IReadOnlyList<FailedChecks> Flags, IReadOnlyList<(Alert Alert, DateTimeOffset? Cleared)> Alerts)
{
    /// <param name="measurements">In the order of their ends.</param>
    /// <param name="maps">In the order in which they became available. Those that fail their own checks are passed over.</param>
    public static QualityReview Of(Site site, IEnumerable<Measurement> measurements, IEnumerable<SatelliteProduct>? maps = null)
    {
        List<FailedChecks> flags = [];
        List<(Alert Alert, DateTimeOffset? Cleared)> alerts = [];
        var sky = new SiteSky(site);
        var satellite = new SatelliteFeed(sky);
        var control = new QualityControl(sky, satellite, revision => flags[(int)revision.Serial] |= revision.Added);
        using var map = (maps ?? []).GetEnumerator();
        bool hasMap = map.MoveNext();
        foreach (Measurement measurement in measurements)
        {
            for (; hasMap && map.Current.Available < measurement.Interval.End; hasMap = map.MoveNext())
            {
                if (ProductChecks.Problem(map.Current, sky) is null)
                    satellite.Add(map.Current);
            }
            IReadOnlyList<Alert> before = control.Alerts;
            flags.Add(control.Check(measurement));
            if (ReferenceEquals(before, control.Alerts))
                continue;
            foreach (Alert cleared in before.Except(control.Alerts))
                alerts[alerts.IndexOf((cleared, null))] = (cleared, measurement.Interval.Start);
            alerts.AddRange(control.Alerts.Except(before).Select(raised => (raised, (DateTimeOffset?)null)));
        }
        return new(flags, alerts);
    }
}
