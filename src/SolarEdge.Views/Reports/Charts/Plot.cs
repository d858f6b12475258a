using System.Text;
using static SolarEdge.Views.Terminal.Presentation;

namespace SolarEdge.Views.Reports.Charts;

/// <summary>
/// Marks between two axes, as SVG with a key. A style is a shape and a colour of <see cref="Style"/>, such as "line c0". A mark's
/// name goes into the key, and shows when it is pointed at.
/// </summary>
internal sealed class Plot(Axis x, Axis y)
{
    private const double Left = 62, Top = 10, Width = 344, Height = 200;

    private readonly StringBuilder _marks = new();
    private readonly List<string> _keys = [];

    /// <summary>NaN breaks the line.</summary>
    public void Line(string style, string name, IReadOnlyList<double> xs, IReadOnlyList<double> ys)
    {
        var path = new StringBuilder();
        for (int i = 0; i < xs.Count; i++)
        {
            if (double.IsFinite(ys[i]))
                path.Append(i > 0 && double.IsFinite(ys[i - 1]) ? 'L' : 'M').Append(At(xs[i], ys[i]));
        }
        Path(style, name, path);
    }

    /// <summary>NaN breaks the band.</summary>
    public void Band(string style, string name, IReadOnlyList<double> xs, IReadOnlyList<double> lows, IReadOnlyList<double> highs)
    {
        var path = new StringBuilder();
        for (int first = 0, end; first < xs.Count; first = end + 1)
        {
            for (end = first; end < xs.Count && double.IsFinite(lows[end] + highs[end]); end++)
                path.Append(end == first ? 'M' : 'L').Append(At(xs[end], highs[end]));
            for (int i = end - 1; i >= first; i--)
                path.Append('L').Append(At(xs[i], lows[i]));
        }
        Path(style, name, path);
    }

    /// <summary>A line with a dot at each value, unless they would merge.</summary>
    public void Series(string colour, string name, IReadOnlyList<double> xs, IReadOnlyList<double> ys)
    {
        Line($"line {colour}", name, xs, ys);
        for (int i = 0; i < xs.Count && xs.Count <= 50; i++)
        {
            if (double.IsFinite(ys[i]))
                Add($"<circle class=\"fill {colour}\" cx=\"{N(X(xs[i]))}\" cy=\"{N(Y(ys[i]))}\" r=\"2.6\"/>");
        }
    }

    public void Bar(string colour, double left, double right, double from, double to, string? label = null)
    {
        double top = Y(Math.Max(from, to)), bottom = Y(Math.Min(from, to));
        Add($"<rect class=\"fill {colour}\" x=\"{N(X(left))}\" y=\"{N(top)}\" width=\"{N(X(right) - X(left))}\" "
            + $"height=\"{N(from == to ? 0 : Math.Max(bottom - top, 0.5))}\"/>");
        if (label is not null)
            Add($"<text class=\"value\" x=\"{N(X((left + right) / 2))}\" y=\"{N(top - 4)}\">{Page.Escape(label)}</text>");
    }

    /// <summary>Fills cells of a grid over the whole plot, from its lower left. Neighbours merge, to save bytes.</summary>
    public void Cells(string style, string name, int columns, int rows, Func<int, int, bool> isFilled)
    {
        var path = new StringBuilder();
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0, pen = -1; column < columns; column++)
            {
                int first = column;
                while (column < columns && isFilled(column, row))
                    column++;
                if (column == first)
                    continue;
                path.Append(pen < 0 ? $"M{N(first)} {N(row + 0.5)}" : $"m{N(first - pen)} 0").Append('h').Append(column - first);
                pen = column;
            }
        }
        string scale = $"{Number(Width / columns, "0.#####")} 0 0 {Number(-Height / rows, "0.#####")}";
        Path($"cells {style}", name, path, $" transform=\"matrix({scale} {N(Left)} {N(Top + Height)})\"");
    }

    public void Key(string style, string name)
    {
        string key = $"<span><i class=\"{style}\"></i>{Page.Escape(name)}</span>";
        if (name.Length > 0 && !_keys.Contains(key))
            _keys.Add(key);
    }

    public string ToHtml(string title)
    {
        string grid = string.Concat(y.Ticks.Select(tick => $"M{N(Left)} {N(Y(tick.At))}h{N(Width)}"))
            + string.Concat(x.Ticks.Select(tick => $"M{N(X(tick.At))} {N(Top + Height)}v5"));
        string across = string.Concat(x.Ticks.Select(tick => Text(X(tick.At), Top + Height + 18, tick.Label)));
        string up = string.Concat(y.Ticks.Select(tick => Text(Left - 5, Y(tick.At), tick.Label, " dy=\"4\"")));
        return $"<svg viewBox=\"0 0 424 252\" role=\"img\" aria-label=\"{Page.Escape(title)}\">"
            + $"<path class=\"grid\" d=\"{grid}M{N(Left)} {N(Top + Height)}h{N(Width)}\"/>"
            + $"<g class=\"x\">{across}</g><g class=\"y\">{up}</g>{Text(Left + (Width / 2), Top + Height + 36, x.Title)}"
            + $"{Text(-Top - (Height / 2), 11, y.Title, " transform=\"rotate(-90)\"")}\n{_marks}</svg>"
            + $"<div class=\"keys\">{string.Concat(_keys)}</div>";
    }

    private static string N(double value) => Number(value, "0.#");

    private static string Text(double left, double top, string text, string more = "") =>
        $"<text x=\"{N(left)}\" y=\"{N(top)}\"{more}>{Page.Escape(text)}</text>";

    private void Path(string style, string name, StringBuilder path, string more = "")
    {
        if (path.Length == 0)
            return;
        Key(style, name);
        string hint = name.Length > 0 ? $"<title>{Page.Escape(name)}</title>" : "";
        Add($"<path class=\"{style}\" d=\"{path}\"{more}>{hint}</path>\n");
    }

    private void Add(string mark) => _marks.Append(mark);

    private string At(double across, double up) => $"{N(X(across))} {N(Y(up))}";

    private double X(double value) => Left + (Width * x.Share(value));

    private double Y(double value) => Top + (Height * (1 - y.Share(value)));
}
