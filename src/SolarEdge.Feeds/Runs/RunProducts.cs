using SolarEdge.Forecasting.Model;
using static System.FormattableString;
using Member = System.Collections.Generic.Dictionary<SolarEdge.Feeds.Runs.Quantity, SolarEdge.Feeds.Runs.Interval[]>;

namespace SolarEdge.Feeds.Runs;

/// <summary>Makes each site's product from a run. Which fields give which interval is worked out once for all sites.</summary>
internal sealed class RunProducts(string source, DateTimeOffset run, RunSettings settings, Member[] members, Steps steps)
{
    private const long ShortestStepSeconds = 300;

    /// <summary>Rounding takes a value a little out of its range; one further out than the slack is missing.</summary>
    private static readonly (string Name, Quantity Quantity, float Low, float High, float Slack)[] Others =
    [
        (Variables.Dni, Quantity.DirectNormal, 0, 1420, 0),
        (Variables.TempAir, Quantity.TempAir, -90, 65, 0),
        (Variables.TempDew, Quantity.TempDew, -110, 45, 0),
        (Variables.WindSpeed, Quantity.WindSpeed, 0, 120, 0),
        (Variables.Pressure, Quantity.Pressure, 300, 1120, 0),
        (Variables.RelativeHumidity, Quantity.RelativeHumidity, 0, 100, 30),
        (Variables.CloudCover, Quantity.CloudCover, 0, 100, 30),
        (Variables.Precipitation, Quantity.Precipitation, 0, 2000, 1),
        (Variables.Snowfall, Quantity.Snowfall, 0, 1400, 1),
        (Variables.SnowDepth, Quantity.SnowDepth, 0, 100_000, 1),
    ];

    /// <summary>Null if no GHI follows from the run's fields.</summary>
    public static RunProducts? Plan(string source, ModelRun run, RunSettings settings)
    {
        var numbered = run.Fields.GroupBy(field => field.Member).OrderBy(member => member.Key)
            .Select(member => (Number: member.Key, Intervals: IntervalsOf(member)))
            .Where(member => GhiParts(member.Intervals).Length > 0).ToList();
        Member[] members = [.. numbered.Where(member => member.Number != Field.EnsembleMean || numbered.Count == 1)
            .Select(member => member.Intervals).Take(ProductJson.MaxMembers)];
        Interval[] all = [.. members.SelectMany(member => GhiParts(member).SelectMany(quantity => member[quantity]))];
        if (all.Length == 0)
            return null;
        long seconds = (long?)settings.Step?.TotalSeconds ?? Math.Max(Rounded(all.Min(i => i.Seconds)), ShortestStepSeconds);
        long start = Rounded(all.Min(interval => interval.Start));
        long end = Math.Min(Rounded(all.Max(interval => interval.End)), (long)settings.Horizon.TotalSeconds);
        int count = (int)Math.Clamp((end - start) / seconds, 1, ProductJson.MaxSteps);
        return new(source, run.Time, settings, members, new(start, seconds, count));

        // A model with an adaptive time step writes a little after the hour.
        static long Rounded(long seconds) => (long)Math.Round((double)seconds / ShortestStepSeconds) * ShortestStepSeconds;
    }

    public IEnumerable<FeedResult> For(IReadOnlyList<FeedSite> sites)
    {
        string name = $"The run of {Timestamp.Format(run)}";
        for (int index = 0; index < sites.Count; index++)
        {
            if (IsOutside(index))
                continue;
            var site = sites[index];
            var resampler = new Resampler(site.Location, run, steps);
            var variables = VariablesAt(index, resampler);
            if (resampler.Impossible is var (wm2, end))
            {
                yield return new FeedProblem(source, site, Invariant(
                    $"{name} gives {wm2:0} W/m² up to {Timestamp.Format(end)}; such steps are left out. ")
                    + "Check that the files are of one model, and that their sums and means are labelled as such.");
            }
            if (variables.ContainsKey(Variables.Ghi))
            {
                yield return new FeedProduct(site, new WeatherProduct(
                    source, run, run + settings.Delay, run.AddSeconds(steps.Start), TimeSpan.FromSeconds(steps.Seconds),
                    variables, CellsAt(index, resampler)));
            }
            else if (resampler.Impossible is null)
            {
                yield return new FeedProblem(source, site,
                    $"{name} has only missing values of radiation at the site. Check that the model covers it and the step.");
            }
        }
    }

    private static Member IntervalsOf(IEnumerable<Field> fields)
    {
        var byQuantity = fields.ToLookup(field => field.Quantity);
        var member = byQuantity.Select(group => (group.Key, Intervals: Interval.Of(group)))
            .Where(group => group.Intervals.Length > 0).ToDictionary();
        var speeds = byQuantity[Quantity.WindEast].Where(field => field.Seconds == 0).Join(
            byQuantity[Quantity.WindNorth], east => (east.Start, east.End), north => (north.Start, north.End),
            (east, north) => east with { AtSites = [.. east.AtSites.Zip(north.AtSites, float.Hypot)] });
        member.TryAdd(Quantity.WindSpeed, Interval.Of([.. speeds]));
        return member;
    }

    private static Quantity[] GhiParts(Member member) =>
        member.ContainsKey(Quantity.Downward) ? [Quantity.Downward]
        : member.ContainsKey(Quantity.DirectHorizontal) && member.ContainsKey(Quantity.Diffuse)
            ? [Quantity.DirectHorizontal, Quantity.Diffuse]
        : member.ContainsKey(Quantity.Net) ? [Quantity.Net]
        : [];

    private static float[] Round(IEnumerable<float> series, int decimals) =>
        [.. series.Select(value => (float)Math.Round((double)value, decimals))];

    /// <summary>The reader has said so already.</summary>
    private bool IsOutside(int site) =>
        members.All(member => member[GhiParts(member)[0]].All(interval => interval.Later.AtSites[site] == Field.Outside));

    private Dictionary<string, float[][]> VariablesAt(int site, Resampler resampler)
    {
        Dictionary<string, float[][]> variables = [];
        Add(Variables.Ghi, member => Ghi(member, resampler, AtSite));
        Add(Variables.Dhi, member => Series(member, Quantity.Diffuse) is { } diffuse ? Round(diffuse, 1)
            : Series(member, Quantity.DirectHorizontal) is { } direct
                ? Round(Ghi(member, resampler, AtSite).Zip(direct, (ghi, beam) => Math.Max(ghi - beam, 0)), 1)
            : null);
        foreach (var (name, quantity, low, high, slack) in Others)
        {
            float scale = quantity.Falls() ? steps.Seconds : 1;
            Add(name, member => Series(member, quantity) is not { } series ? null : Round(
                series.Select(value => value * scale)
                    .Select(value => value >= low - slack && value <= high + slack ? Math.Clamp(value, low, high) : float.NaN),
                quantity.Falls() ? 2 : 1));
        }
        return variables;

        float AtSite(Field field) => field.AtSites[site];

        float[]? Series(Member member, Quantity quantity) =>
            member.TryGetValue(quantity, out var intervals) && intervals.Length > 0 ? resampler.Series(intervals, AtSite) : null;

        // Members keep their places, so one that lacks a variable is a row of gaps, unless no later member has it.
        void Add(string name, Func<Member, float[]?> seriesOf)
        {
            float[]?[] rows = [.. members.Select(seriesOf)];
            int count = Array.FindLastIndex(rows, row => row?.Any(float.IsFinite) == true) + 1;
            if (count > 0)
                variables[name] = [.. rows.Take(count).Select(row => row ?? [.. Enumerable.Repeat(float.NaN, steps.Count)])];
        }
    }

    private float[] Ghi(Member member, Resampler resampler, Func<Field, float> valueOf)
    {
        var parts = GhiParts(member);
        float[] first = resampler.Series(member[parts[0]], valueOf);
        return Round(parts switch
        {
            [Quantity.Net] => first.Select(Downward),
            [_, var diffuse] => first.Zip(resampler.Series(member[diffuse], valueOf), (a, b) => a + b),
            _ => first,
        }, 1);
    }

    /// <summary>The constant and linear conversions of Thorey et al. (2015), appendix A. Nights stay dark.</summary>
    private float Downward(float netWm2) =>
        (float)Math.Max((settings.NetSlope * netWm2) + (netWm2 >= 1 ? settings.NetInterceptWm2 : 0), 0);

    private WeatherCells? CellsAt(int site, Resampler resampler)
    {
        int side = settings.CellsPerSide, count = side * side;
        if (members[0][GhiParts(members[0])[0]][0].Later is not { AtCells: not null } field)
            return null;
        return new(side, side, field.CellStepDeg, [.. Enumerable.Range(site * count, count)
            .Select(cell => Ghi(members[0], resampler, other => other.AtCells?[cell] ?? float.NaN))]);
    }
}
