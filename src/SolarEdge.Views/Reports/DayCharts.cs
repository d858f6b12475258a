using SolarEdge.Forecasting.Verification.Samples;
using SolarEdge.Views.Reports.Charts;
using SolarEdge.Views.Terminal;
using static SolarEdge.Views.Terminal.Presentation;

namespace SolarEdge.Views.Reports;

/// <summary>The sample days: a fan for each forecast with quantiles, and the means together if there are several.</summary>
internal sealed class DayCharts(Page page, VerificationText text, TimeZoneInfo zone, string quantity, string unit)
{
    private const int Hour = 3600;

    public void Write(IReadOnlyList<SampleDay> days, List<Shown> shown)
    {
        var all = days.SelectMany(day => shown.SelectMany(forecast => day.Forecasts[forecast.Position].Steps)).ToList();
        if (all.Count == 0)
            return;
        page.Heading("Sample days");
        page.Note("Chosen by rule: of the clear, the cloudy and the overcast days, the one with the median error, and the day "
            + "with the largest error of all. Each step shows the last forecast that was issued by sunrise or, where none "
            + "reaches it, the first one after.");
        var values = Axis.Linear($"{quantity}, {unit}", 0, all.Max(step =>
            Math.Max(Math.Max(step.Measured, step.Clear), Math.Max(step.Mean, step.Quantiles is [.., var top] ? top : 0))));
        foreach (var day in days)
            WriteDay(day, shown.FindAll(forecast => day.Forecasts[forecast.Position].Steps.Count > 0), values, shown.Count > 1);
    }

    private void WriteDay(SampleDay day, List<Shown> shown, Axis values, bool isComparison)
    {
        if (shown.Count == 0)
            return;
        var fullest = shown.Select(forecast => day.Forecasts[forecast.Position]).MaxBy(forecast => forecast.Steps.Count)!.Steps;
        var hours = Hours([.. shown.SelectMany(forecast => day.Forecasts[forecast.Position].Steps)]);
        string date = LocalTime.Format(fullest[fullest.Count / 2].Step.Start, zone);
        string title = day.Kind == "worst" ? $"The worst of {Count(day.Among)} days: {date}"
            : day.Among == 1 ? $"The only {day.Kind} day: {date}"
            : $"Typical of {Count(day.Among)} {day.Kind} days: {date}";
        if (isComparison)
        {
            var plot = new Plot(hours, values);
            foreach (var forecast in shown)
                Line(plot, $"line {forecast.Colour}", forecast.Name, day.Forecasts[forecast.Position].Steps, step => step.Mean);
            Measurements(plot, fullest);
            page.Figure(title, plot, "The nearer a forecast's mean is to the measured line, the better.");
        }
        foreach (var forecast in shown)
        {
            var series = day.Forecasts[forecast.Position];
            if (isComparison && series.Levels.Count == 0)
                continue;
            page.Figure(isComparison ? $"{forecast.Name}: {date}" : title, Fan(new(hours, values), forecast.Colour, series),
                (series.Levels.Count == 0 ? "The nearer the forecast is to the measured line, the better. "
                    : $"The measured line should stay in the {(series.Levels.Count > 2 ? "outer " : "")}band "
                        + $"{WholePercent(series.Levels[^1] - series.Levels[0])} of the time. ")
                + $"{Issues(series.Steps)}; mean absolute error {text.Value(series.Mae)} {unit}.");
        }
    }

    private static Plot Fan(Plot plot, string colour, DayForecast series)
    {
        for (int i = 0; i < series.Levels.Count / 2; i++)
        {
            int low = i, high = series.Levels.Count - 1 - i;
            var (times, lows) = Trace(series.Steps, step => step.Quantiles[low]);
            plot.Band(
                $"{(i == 0 ? "band" : "core")} {colour}", $"{LevelName(series.Levels[low])}-{LevelName(series.Levels[high])}",
                times, lows, Trace(series.Steps, step => step.Quantiles[high]).Values);
        }
        Line(plot, $"line {colour}", "Mean", series.Steps, step => step.Mean);
        Measurements(plot, series.Steps);
        return plot;
    }

    private static void Measurements(Plot plot, IReadOnlyList<SampleStep> steps)
    {
        Line(plot, "line ink", "Measured", steps, step => step.Measured);
        Line(plot, "dash soft", "Clear sky", steps, step => step.Clear);
    }

    private static void Line(
        Plot plot, string style, string name, IReadOnlyList<SampleStep> steps, Func<SampleStep, double> value)
    {
        var (times, values) = Trace(steps, value);
        plot.Line(style, name, times, values);
    }

    /// <summary>Through the steps' middles, and broken at gaps. A long or lone step is level from its start to its end.</summary>
    private static (List<double> Times, List<double> Values) Trace(
        IReadOnlyList<SampleStep> steps, Func<SampleStep, double> value)
    {
        List<double> times = [], values = [];
        for (int i = 0; i < steps.Count; i++)
        {
            double start = steps[i].Step.Start.ToUnixTimeSeconds(), end = steps[i].Step.End.ToUnixTimeSeconds();
            bool follows = i > 0 && steps[i - 1].Step.End == steps[i].Step.Start;
            bool leads = i + 1 < steps.Count && steps[i].Step.End == steps[i + 1].Step.Start;
            if (!follows)
                Add(start, double.NaN);
            foreach (double time in end - start > Hour || !(follows || leads) ? [start, end] : (double[])[(start + end) / 2])
                Add(time, value(steps[i]));
        }
        return (times, values);

        void Add(double time, double height)
        {
            times.Add(time);
            values.Add(height);
        }
    }

    private string Issues(IReadOnlyList<SampleStep> steps)
    {
        var issued = steps[0].Issued;
        if (steps.All(step => step.Issued == issued))
            return $"Issued {LocalTime.Format(issued, zone, "d MMM HH:mm")}";
        string shortest = Ahead(steps.Min(Minutes)), longest = Ahead(steps.Max(Minutes));
        return $"Issued {(shortest == longest ? "" : $"{shortest} to ")}{longest} ahead";

        static double Minutes(SampleStep step) => Math.Ceiling((step.Step.End - step.Issued).TotalMinutes);
        static string Ahead(double minutes) => Duration.Format(TimeSpan.FromMinutes(minutes));
    }

    private Axis Hours(List<SampleStep> steps)
    {
        long first = steps.Min(step => step.Step.Start.ToUnixTimeSeconds());
        long last = steps.Max(step => step.Step.End.ToUnixTimeSeconds());
        long every = (last - first) switch { <= 7 * Hour => 1, <= 14 * Hour => 2, <= 21 * Hour => 3, _ => 6 };
        (first, last) = (first - (Hour / 2), last + (Hour / 2));
        List<Tick> ticks = [];
        // Every time zone is a whole number of quarter hours from UTC.
        for (long time = ((first / 900) + 1) * 900; time <= last; time += 900)
        {
            var at = DateTimeOffset.FromUnixTimeSeconds(time);
            if (TimeZoneInfo.ConvertTime(at, zone) is { Minute: 0 } local && local.Hour % every == 0)
                ticks.Add(new(time, LocalTime.Format(at, zone, "HH:mm")));
        }
        return new($"Time, {zone.Id}", first, last, ticks);
    }
}
