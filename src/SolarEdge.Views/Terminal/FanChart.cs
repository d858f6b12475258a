using System.Globalization;
using SolarEdge.Forecasting.Model;
using Spectre.Console;
using Spectre.Console.Rendering;

namespace SolarEdge.Views.Terminal;

/// <summary>The median within its 50 % and 80 % bands, over local days. The glyphs differ, so it reads without colour.</summary>
internal sealed class FanChart(Forecast forecast, ForecastSeries series, string title, TimeZoneInfo zone) : Renderable
{
    private const int Height = 10;
    private const int AxisWidth = 8;
    private const int MaxColumns = 144;

    /// <summary>Empty, outer band, inner band, median, vertical axis, horizontal axis and midnight.</summary>
    private const string UnicodeGlyphs = " ░▒█│─┬", AsciiGlyphs = " .:#|-+";

    private static readonly Style[] Styles = [Style.Plain, new(Color.Olive), new(Color.Olive), new(Color.Yellow)];

    private readonly Level _low = Level.Near(forecast, 0.1), _innerLow = Level.Near(forecast, 0.25);
    private readonly Level _median = Level.Near(forecast, 0.5);
    private readonly Level _innerHigh = Level.Near(forecast, 0.75), _high = Level.Near(forecast, 0.9);

    protected override IEnumerable<Segment> Render(RenderOptions options, int maxWidth)
    {
        string glyphs = options.Unicode ? UnicodeGlyphs : AsciiGlyphs;
        int columns = Math.Clamp(maxWidth - AxisWidth - 1, 1, MaxColumns);
        int[] steps = [.. Enumerable.Range(0, columns).Select(column => (int)((column + 0.5) * series.Mean.Length / columns))];
        double top = RoundUp(series.Quantiles[_high.Index].Max());

        yield return new Segment(title, new Style(decoration: Decoration.Bold));
        yield return new Segment($"   {glyphs[3]} {_median.Name}  {glyphs[2]} {_innerLow.Name}-{_innerHigh.Name}");
        yield return new Segment($"  {glyphs[1]} {_low.Name}-{_high.Name}");
        yield return Segment.LineBreak;
        for (int row = Height; row >= 1; row--)
        {
            string label = row % (Height / 2) == 0 ? (top * row / Height).ToString("0.###", CultureInfo.InvariantCulture) : "";
            yield return new Segment(label.PadLeft(AxisWidth - 1) + " " + glyphs[4]);
            foreach (int shade in steps.Select(step => Shade(step, row, top)))
                yield return new Segment(glyphs[shade].ToString(), Styles[shade]);
            yield return Segment.LineBreak;
        }
        foreach (string line in TimeAxis(steps, glyphs))
        {
            yield return new Segment(line);
            yield return Segment.LineBreak;
        }
    }

    /// <summary>A round number at or above the value, whose half is round too.</summary>
    private static double RoundUp(double value)
    {
        if (value <= 0)
            return 1;
        double unit = Math.Pow(10, Math.Floor(Math.Log10(value)));
        unit = value / unit < 2 ? unit / 5 : unit;
        return Math.Ceiling(value / unit) * unit;
    }

    private int Shade(int step, int row, double top)
    {
        return row == RowOf(_median) ? 3
            : row >= RowOf(_innerLow) && row <= RowOf(_innerHigh) ? 2
            : row >= RowOf(_low) && row <= RowOf(_high) ? 1
            : 0;

        int RowOf(Level level) => (int)Math.Round(series.Quantiles[level.Index][step] / top * Height);
    }

    private string[] TimeAxis(int[] steps, string glyphs)
    {
        var days = Array.ConvertAll(steps, step => TimeZoneInfo.ConvertTime(forecast.Start + step * forecast.Step, zone).Date);
        char[] axis = [.. days.Select((day, column) => column > 0 && day != days[column - 1] ? glyphs[6] : glyphs[5])];
        var widths = days.CountBy(day => day).ToList();
        // A week leaves no room for the months.
        string format = widths.Max(day => day.Value) > "Mon 21 Dec ".Length ? "ddd d MMM" : "ddd d";
        string labels = string.Concat(widths.Select(day =>
            day.Key.ToString(format, CultureInfo.InvariantCulture) is var name && name.Length < day.Value
                ? name.PadRight(day.Value)
                : new string(' ', day.Value)));
        return ["0".PadLeft(AxisWidth - 1) + "  " + new string(axis), new string(' ', AxisWidth + 1) + labels.TrimEnd()];
    }
}
