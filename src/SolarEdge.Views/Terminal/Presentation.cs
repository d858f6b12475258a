using System.Globalization;
using Spectre.Console;

namespace SolarEdge.Views.Terminal;

/// <summary>Numbers, names and tables as the views and reports show them. A number that is not defined is a dash.</summary>
internal static class Presentation
{
    public static string Number(double value, string format) =>
        double.IsFinite(value) ? value.ToString(format, CultureInfo.InvariantCulture) : "-";

    public static string Count(long count) => Number(count, "#,0");

    public static string Percent(double share) => Number(share, "0.0 %;-0.0 %;0.0 %");

    public static string WholePercent(double share) => Number(share, "0 %;-0 %;0 %");

    public static string LevelName(double level) => "P" + Number(100 * level, "0.#");

    public static string Escape(string text) => Markup.Escape(UserText.Printable(text));

    /// <summary>A table whose first column is of names, and the others of numbers.</summary>
    public static Table TableOf(params IEnumerable<string> titles)
    {
        var table = new Table().Border(TableBorder.Rounded);
        foreach (var (column, title) in titles.Index())
            table.AddColumn(column == 0 ? new TableColumn(title) : new TableColumn(title).RightAligned().NoWrap());
        return table;
    }
}
