using SolarEdge.Forecasting.Verification;
using Spectre.Console;
using static SolarEdge.Views.Terminal.Presentation;
using static SolarEdge.Views.Terminal.VerificationText;

namespace SolarEdge.Views.Terminal;

/// <summary>A verification for a person at a terminal of 100 columns.</summary>
/// <param name="by">One of <see cref="Groupings"/>, or null for the default view.</param>
internal sealed class VerificationView(IAnsiConsole console, VerificationReport report, string? by, bool details)
{
    public static readonly string[] Groupings = ["lead", "month", "sky", "variability", "all"];

    private readonly VerificationText _text = new(report.Forecasts.Max(forecast => forecast.Overall?.ObservedMean) ?? 0);

    public void Write()
    {
        console.MarkupLine($"[bold]{Escape(report.Site)}[/]: {report.Variable} in {report.Unit}, "
            + (report.IncludesNight ? "day and night." : "daylight only."));
        if (report.Measurements.FailedChecks > 0)
            console.WriteLine($"Measurements that failed a check and are left out: {Count(report.Measurements.FailedChecks)}.");
        // With several sources the ranking is the short view, and each one's own scores come on request.
        bool isBrief = report.Ranking is not null && report.Forecasts.Count > 1 && by is null && !details;
        foreach (var forecast in report.Forecasts)
        {
            if (!isBrief || forecast == report.Forecasts[0])
                console.WriteLine();
            WriteRows(forecast);
            if (!isBrief && forecast.Overall is { } overall)
                WriteScores(forecast, overall);
        }
        if (report.Ranking is { } ranking && ranking.Sources.Count + ranking.Members.Count + ranking.LeftOut.Count > 1)
            new RankingTables(console, _text, details).Write(ranking);
        else if (report.Ranking is null && report.Forecasts.Count > 1)
            console.WriteLine("\nThese share no measured step, so they cannot be ranked.");
        if (by is null && !details)
            console.WriteLine("\nMore: --by lead|month|sky|variability|all, --details, --json.");
    }

    private void WriteRows(ForecastReport forecast)
    {
        string days = forecast.Overall?.Days switch { null => "", 1 => " on 1 day", var count => $" on {count} days" };
        string size = report.Forecasts.Count(other => other.Name == forecast.Name) == 1 ? ""
            : forecast.Levels.Count == 0 ? ", as one value" : $", as {forecast.Levels.Count} quantiles";
        console.MarkupLine($"[bold]{Escape(forecast.Name)}[/]{size}: "
            + $"scored {Count(forecast.Rows.Scored)} of {Count(forecast.Rows.Read)} rows{days}.");
        if (forecast.Rows.Scored < forecast.Rows.Read)
            console.WriteLine("  " + LeftOut(forecast.Rows));
        if (forecast.Rows.Interpolated > 0)
        {
            console.MarkupLine($"  [yellow]{Count(forecast.Rows.Interpolated)} scored rows are shorter than their measurements, "
                + "which hides errors within those.[/]");
        }
    }

    private void WriteScores(ForecastReport forecast, Scores overall)
    {
        WriteSummary(overall);
        WriteSkill(overall);
        (string Option, string Title, IEnumerable<GroupScores> Groups)[] groupings =
        [
            ("lead", "Lead", forecast.ByLead.Select(lead => new GroupScores(Lead(lead), lead.Scores))),
            ("month", "Month", forecast.ByMonth),
            ("sky", "Sky", forecast.BySky),
            ("variability", "Day", forecast.ByVariability),
        ];
        var extra = new DetailTables(console, _text);
        foreach (var (option, title, groups) in groupings.Where(grouping => by == "all" || grouping.Option == (by ?? "lead")))
        {
            WriteGroups(title, groups, overall);
            if (option == "sky")
                console.WriteLine("Grouped by the sky that came, even a good forecast is low when clear and high when overcast.");
            if (details)
                extra.WriteGroups(title, [.. groups, new("all", overall)]);
        }
        if (details)
            extra.Write(overall);
    }

    private void WriteSummary(Scores scores)
    {
        var table = TableOf("Error", report.Unit, "95 % interval", $"Of the measured mean, {_text.Value(scores.ObservedMean)}");
        table.AddRow(
            "Bias (forecast - measured)", _text.Signed(scores.Bias.Value), Range(scores.Bias, _text.Signed),
            Percent(scores.RelativeBias));
        Add("Mean absolute (MAE)", scores.Mae, scores.RelativeMae);
        Add("Root mean square (RMSE)", scores.Rmse, scores.RelativeRmse);
        if (scores.Probabilistic is { } quantiles)
            Add("Of the quantiles (CRPS)", quantiles.Crps, quantiles.RelativeCrps);
        console.Write(table);
        if (double.IsNaN(scores.Mae.Low))
            console.WriteLine("These are too few days for intervals, or to judge the forecast by.");
        if (MainBand(scores) is { } band)
        {
            console.WriteLine($"{Band(band)} held {Percent(band.Coverage)} of the measurements, and should hold "
                + $"{WholePercent(band.HighLevel - band.LowLevel)}. Its mean width is {_text.Value(band.Width)} {report.Unit}.");
        }

        void Add(string name, Estimate score, double relative) =>
            table.AddRow(name, _text.Value(score.Value), Range(score, _text.Value), Percent(relative));
    }

    private void WriteSkill(Scores scores)
    {
        console.WriteLine();
        if (scores.Skill is not { } skill)
        {
            console.MarkupLine($"No skill is given, since {Escape(report.Reference)} needs " + report.Reference switch
            {
                ClimatologyReference.Title => "5 earlier days of measurements.",
                PersistenceReference.Title => "earlier measurements.",
                _ => "the same steps, issued no later.",
            });
            return;
        }
        string rows = skill.Rows < scores.Rows ? $", on {Count(skill.Rows)} shared rows" : "";
        console.MarkupLine($"Against [bold]{Escape(report.Reference)}[/]{rows}. Skill is the share of its error avoided.");
        var table = TableOf("Score", "Forecast", "Reference", "Skill", "95 % interval", "The forecast is");
        Add("MAE", skill.Mae, _text.Value);
        Add("RMSE", skill.Rmse, _text.Value);
        Add("CRPS", skill.Crps, _text.Value);
        Add("Brier", details ? skill.Brier : null, value => Number(value, "0.000"));
        console.Write(table);
        if (skill.Crps is not null && !ComparesQuantiles(scores))
            console.WriteLine("The reference has no quantiles, so its CRPS is its MAE, which is easier to beat.");

        void Add(string name, Comparison? score, Func<double, string> format)
        {
            if (score is not null)
            {
                table.AddRow(
                    name, format(score.Forecast), format(score.Reference), Percent(score.Skill.Value),
                    Range(score.Skill, Percent), Verdict(score));
            }
        }
    }

    private void WriteGroups(string title, IEnumerable<GroupScores> groups, Scores overall)
    {
        bool isCrpsSkill = ComparesQuantiles(overall);
        string[] quantileTitles =
            overall.Probabilistic is null ? [] : MainBand(overall) is { } main ? ["CRPS", Band(main)] : ["CRPS"];
        var table = TableOf(
            [title, "Rows", "Measured", "Bias", "MAE", "RMSE", .. quantileTitles, isCrpsSkill ? "CRPS skill" : "RMSE skill"]);
        foreach (var (name, scores) in groups)
        {
            string[] ofQuantiles =
            [
                _text.Value(scores.Probabilistic?.Crps.Value ?? double.NaN),
                WholePercent(MainBand(scores)?.Coverage ?? double.NaN),
            ];
            table.AddRow(
            [
                name, Count(scores.Rows), _text.Value(scores.ObservedMean), _text.Signed(scores.Bias.Value),
                _text.Value(scores.Mae.Value), _text.Value(scores.Rmse.Value), .. ofQuantiles.Take(quantileTitles.Length),
                Percent((isCrpsSkill ? scores.Skill?.Crps : scores.Skill?.Rmse)?.Skill.Value ?? double.NaN),
            ]);
        }
        console.WriteLine();
        console.Write(table);
    }
}
