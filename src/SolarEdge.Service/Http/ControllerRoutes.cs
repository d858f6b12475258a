using SolarEdge.Forecasting.Scenarios;
using SolarEdge.Formats.Controllers;

namespace SolarEdge.Service.Http;

/// <param name="Name">Its path under /api/v1/.</param>
/// <param name="Parameters">All that its query may hold.</param>
internal sealed record ApiRoute(string Name, string[] Parameters, Func<Query, Reply> Answer);

/// <summary>The routes that derive from the latest forecast. None draws more than one set of scenarios.</summary>
internal sealed class ControllerRoutes(SiteFile siteFile, LatestForecast forecasts, LatestPlan plans, TimeProvider clock)
{
    private const int MostScenarios = ScenarioSet.DefaultCount;

    private static readonly TimeSpan Hour = TimeSpan.FromHours(1), Day = TimeSpan.FromDays(1);
    private static readonly Bounds Power = new(0.001, 1e8, "kW");
    private static readonly Bounds BaseLoad = Power with { Min = 0 };

    public ApiRoute[] All =>
    [
        new("energy", ["variable", Query.From, Query.To], AnswerEnergy),
        new("scenarios", ["variable", "count"], AnswerScenarios),
        new("firm-power", ["confidence", Query.From, Query.To], AnswerFirmPower),
        new("ramp-probability", ["size_kw", "within", Query.From, Query.To], AnswerRamp),
        new("best-window", ["load_kw", "duration", "base_load_kw", Query.From, Query.To], AnswerBestWindow),
        new("split", [], _ => AnswerSplit()),
        new("battery-plan", [], _ => AnswerBatteryPlan()),
        new("evcc", ["quantile"], query => AnswerSeries(query, EvccJson.Write)),
        new("emhass", ["quantile"], query => AnswerSeries(query, EmhassJson.Write)),
    ];

    /// <summary>To the second, as the replies give it.</summary>
    private DateTimeOffset Now => DateTimeOffset.FromUnixTimeSeconds(clock.GetUtcNow().ToUnixTimeSeconds());

    private Reply AnswerEnergy(Query query)
    {
        var (latest, variable, scenarios) = ScenariosAskedFor(query);
        Interval? window = (query[Query.From] ?? query[Query.To]) is null ? null : query.Window(Now, scenarios.Covered, Day);
        double? measured = variable == Variables.PowerKw ? latest.MeasuredTodayKwh : null;
        return Reply.Json(EnergyJson.Write(latest.Forecast, variable, scenarios, siteFile.Site.TimeZone, measured, window));
    }

    private Reply AnswerScenarios(Query query)
    {
        int count = query.Count("count", MostScenarios, fallback: MostScenarios);
        var (latest, variable, scenarios) = ScenariosAskedFor(query);
        var forecast = latest.Forecast;
        // A draw of its own spreads over the quantiles more evenly than a part of the whole set would.
        if (count != scenarios.Count)
            scenarios = ScenarioSet.Draw(forecast, variable == Variables.PowerKw ? forecast.PowerKw! : forecast.Ghi!, count);
        return Reply.Json((output, aborted) => ScenariosJson.WriteAsync(output, forecast, variable, scenarios, aborted));
    }

    private Reply AnswerFirmPower(Query query)
    {
        double confidence = query.Number("confidence", ControllerTables.Confidence, fallback: 0.9);
        var (forecast, scenarios, window) = PowerOver(query, Hour);
        double powerKw = Commitments.FirmPower(scenarios, window, confidence);
        return Reply.Json(CommitmentJson.FirmPower(forecast, window, confidence, powerKw));
    }

    private Reply AnswerRamp(Query query)
    {
        double sizeKw = query.Number("size_kw", Power);
        var within = query.Length("within", Schedule.Step, 6 * Hour, fallback: Schedule.Step);
        var (forecast, scenarios, window) = PowerOver(query, 2 * within > Hour ? 2 * within : Hour);
        // A window within one step holds no change, and a probability of zero would pass for a calm sky.
        if (window.Length <= Schedule.Step)
            throw Query.Refuse(Query.To, $"leaves no room for a ramp. Give a window over {Duration.Format(Schedule.Step)}.");
        var risk = Commitments.RampProbability(scenarios, window, sizeKw, within);
        return Reply.Json(CommitmentJson.Ramp(forecast, window, sizeKw, within, risk));
    }

    private Reply AnswerBestWindow(Query query)
    {
        double loadKw = query.Number("load_kw", Power), baseLoadKw = query.Number("base_load_kw", BaseLoad, fallback: 0);
        var duration = query.Length("duration", TimeSpan.FromMinutes(1), Day);
        var (forecast, scenarios, window) = PowerOver(query, Day);
        var best = Commitments.BestWindow(scenarios, window, duration, loadKw, baseLoadKw) ?? throw Query.Refuse(
            "duration",
            $"does not fit between {Timestamp.Format(window.Start)} and {Timestamp.Format(window.End)}. "
                + "Shorten it, or widen the window with \"from\" and \"to\".");
        return Reply.Json(CommitmentJson.BestWindow(forecast, window, loadKw, baseLoadKw, best));
    }

    private Reply AnswerSplit()
    {
        RequirePlant();
        var forecast = Latest().Forecast;
        return forecast.Split is { } split
            ? Reply.Json(SplitJson.Write(forecast, split))
            : throw RefusalException.Unavailable("The latest forecast has no split. Try again after the next one.");
    }

    private Reply AnswerBatteryPlan()
    {
        if (siteFile.Battery is null)
            throw RefusalException.NotFound("This site has no battery. Add [battery] to the site file.");
        RequirePlant();
        return plans.Latest is { } plan && plan.IsValid(clock)
            ? Reply.Json(plan.Message)
            : throw RefusalException.Unavailable("No battery plan holds for the present. If this lasts, see the service's log.");
    }

    private Reply AnswerSeries(Query query, Func<Forecast, float[], byte[]> write)
    {
        double? level = query["quantile"] switch
        {
            null => siteFile.Controllers.Quantile,
            "mean" => null,
            _ => query.Number("quantile", ControllerTables.Quantile),
        };
        RequirePlant();
        var forecast = Latest().Forecast;
        return Reply.Json(write(forecast, PowerSeries.At(forecast, level)));
    }

    private (IssuedForecast Latest, string Variable, ScenarioSet Scenarios) ScenariosAskedFor(Query query)
    {
        string usual = siteFile.Site.Plant is null ? Variables.Ghi : Variables.PowerKw;
        string variable = query.Choice("variable", [Variables.PowerKw, Variables.Ghi], usual);
        if (variable == Variables.PowerKw)
            RequirePlant();
        var latest = Latest();
        return (latest, variable, variable == Variables.PowerKw ? latest.PowerScenarios! : latest.GhiScenarios!);
    }

    private (Forecast Forecast, ScenarioSet Scenarios, Interval Window) PowerOver(Query query, TimeSpan usualLength)
    {
        RequirePlant();
        var latest = Latest();
        return (latest.Forecast, latest.PowerScenarios!, query.Window(Now, latest.PowerScenarios!.Covered, usualLength));
    }

    private IssuedForecast Latest() =>
        forecasts.Latest ?? throw RefusalException.Unavailable("No forecast has been issued. See the service's log.");

    private void RequirePlant()
    {
        if (siteFile.Site.Plant is null)
            throw RefusalException.NoPlant();
    }
}
