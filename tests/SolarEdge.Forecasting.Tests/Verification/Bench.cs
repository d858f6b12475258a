using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Tests.Support;
using SolarEdge.Forecasting.Verification;

namespace SolarEdge.Forecasting.Tests.Verification;

/// <summary>Made-up GHI near Paris, with times in hours from midnight on the first of June.</summary>
internal static class Bench
{
    public static DateTimeOffset At(double hour) => Sites.June.AddHours(hour);

    public static Interval Hours(double start, double length = 1) => new(At(start), At(start + length));

    public static Observations Measured(params IEnumerable<(Interval Interval, double Value)> rows) => new(
        Sites.Paris, Variables.Ghi,
        rows.Select(row => (new Measurement("mast", Variables.Ghi, row.Interval, row.Value), FailedChecks.None)));

    public static ForecastRow Row(double issued, double start, double mean, params double[] quantiles) =>
        new(At(issued), Hours(start), mean, [.. quantiles.Select((_, i) => (i + 1.0) / (quantiles.Length + 1))], quantiles);

    public static ForecastReport Verify(
        Observations observed, IEnumerable<ForecastRow> rows, VerificationOptions? options = null, Reference? reference = null)
    {
        var verifier = new Verifier(observed, reference ?? new ClimatologyReference(observed), options ?? new());
        foreach (var row in rows)
            verifier.Add("test", row);
        return verifier.Report().Forecasts.Single();
    }

    public static double Clear(Interval step) => Measured().Over(Sky.Period.Of(step)).Clear;
}
