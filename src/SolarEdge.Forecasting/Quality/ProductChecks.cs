using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Satellite;
using SolarEdge.Physics;
using static System.FormattableString;

namespace SolarEdge.Forecasting.Quality;

/// <summary>Finds the reason, if there is one, why a well-formed product cannot be true of this site.</summary>
internal static class ProductChecks
{
    /// <summary>Models smear sunrise over a step, so only this much of the energy in the dark shows wrong times.</summary>
    private const double MaxShareInDarkness = 0.1;

    private const double MaxViewZenithDeg = 85;

    private static readonly TimeSpan MaxClockError = TimeSpan.FromHours(24), MaxMapClockError = TimeSpan.FromHours(1);
    private static readonly TimeSpan MaxDistanceInTime = TimeSpan.FromDays(400);

    /// <param name="product">Without its <see cref="StrayValues"/>.</param>
    public static string? Problem(Product product, SiteSky sky) => product switch
    {
        WeatherProduct weather => WeatherProblem(weather, sky),
        SatelliteProduct map => MapProblem(map, sky),
        _ => "the kind of product is unknown",
    };

    public static DateTimeOffset EarliestArrival(Product product)
    {
        var (made, slack) = product is WeatherProduct weather
            ? (weather.Run, MaxClockError)
            : (((SatelliteProduct)product).Time, MaxMapClockError);
        return new(Math.Max(made.UtcTicks - slack.Ticks, 0), TimeSpan.Zero);
    }

    private static string? WeatherProblem(WeatherProduct product, SiteSky sky)
    {
        if (product.Run - product.Available > MaxClockError)
            return "its run lies more than a day after its arrival; check the clocks of the sender and of this gateway";
        if ((product.Start - product.Run).Duration() > MaxDistanceInTime)
            return "its start lies more than a year from its run; check both times";
        if ((product.Start - product.Available).TotalSeconds >= WeatherRun.MaxSeconds)
            return "its start lies more than 17 days after its arrival; check its times, and this gateway's clock";
        bool HasValues(string name) =>
            product.Variables.TryGetValue(name, out float[][]? members) && members.Any(member => member.Any(float.IsFinite));
        if (!HasValues(Variables.Ghi) && !HasValues(Variables.PowerKw))
            return "it has no value of ghi or power_kw; send at least one of them";
        if (!HasValues(Variables.Ghi) && sky.Plant is null)
            return "it gives only power_kw, but the site has no plant; add [[inverter]] and [[array]] to the site file";

        foreach ((string name, float[][] members) in product.Variables)
        {
            string? problem =
                RangeProblem(name, members, PhysicalLimits.Of(name, sky)) ?? TimingProblem(name, members, product, sky);
            if (problem is not null)
                return problem;
        }
        return product.Cells is { } cells ? RangeProblem("cells.ghi", cells.Ghi, PhysicalLimits.Of(Variables.Ghi, sky)) : null;
    }

    private static string? MapProblem(SatelliteProduct map, SiteSky sky)
    {
        if (map.Time - map.Available > MaxMapClockError)
            return "its time lies after its arrival; check the clocks of the sender and of this gateway";
        (MapGrid grid, Location site) = (map.Grid, sky.Sun.Location);
        if (grid.Rows < 1 || grid.Columns < 1 || !(grid.StepDeg > 0) || map.Values.Length != (long)grid.Rows * grid.Columns)
            return "its values do not fill its grid; give one for each pixel";
        if (!MapWindow.Contains(grid, site))
        {
            double northDeg = grid.SouthDeg + ((grid.Rows - 1) * grid.StepDeg);
            double eastDeg = grid.WestDeg + ((grid.Columns - 1) * grid.StepDeg);
            return Invariant($"its grid, from {grid.SouthDeg:0.###}, {grid.WestDeg:0.###} to {northDeg:0.###}, {eastDeg:0.###}, ")
                + Invariant($"does not contain the site at {site.LatitudeDeg:0.###}, {site.LongitudeDeg:0.###}; ")
                + "check that south and west are the first pixel's centre, with east positive";
        }
        if (map is { Quantity: SatelliteQuantity.Reflectance, SatelliteLongitudeDeg: { } longitudeDeg }
            && !(Heliosat.ViewZenithDeg(site, longitudeDeg) <= MaxViewZenithDeg))
        {
            return Invariant($"a satellite at longitude {longitudeDeg:0.#} is too low in the site's sky to see its clouds; ")
                + "check satellite_longitude, with east positive";
        }
        var (name, limits) = PhysicalLimits.Of(map.Quantity);
        return RangeProblem(name, [map.Values], limits);
    }

    private static string? RangeProblem(string name, float[][] series, (double Low, double High, string Unit)? limits)
    {
        (double low, double high, string unit) = limits ?? (float.MinValue, float.MaxValue, "");
        foreach (float[] values in series)
        {
            for (int i = 0; i < values.Length; i++)
            {
                if (values[i] < low || values[i] > high)
                {
                    return Invariant(
                        $"{name} is {values[i]:G6} at position {i}, outside the possible {low:G6} to {high:G6} {unit}; ")
                        + "check its unit, send means rather than sums, and null for a missing value";
                }
            }
        }
        return null;
    }

    private static string? TimingProblem(string name, float[][] members, WeatherProduct product, SiteSky sky)
    {
        if (name is not (Variables.Ghi or Variables.PowerKw))
            return null;
        var first = Period.Of(new(product.Start, product.Start + product.Step));
        double excess = 0, total = 0;
        for (int step = 0; step < members[0].Length; step++)
        {
            double limit = PhysicalLimits.SunlitLimit(name, first.Shifted(step * first.Seconds), sky);
            foreach (float[] member in members)
            {
                if (member[step] > 0)
                {
                    total += member[step];
                    excess += Math.Max(member[step] - limit, 0);
                }
            }
        }
        return excess > MaxShareInDarkness * total
            ? Invariant($"{excess / total:P0} of its {name} is more than the sun allows at those times; ")
                + "check that times are UTC, that start begins the first step, and the site's longitude"
            : null;
    }
}
