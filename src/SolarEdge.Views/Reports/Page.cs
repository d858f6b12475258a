using System.Net;
using System.Text;
using SolarEdge.Views.Reports.Charts;

namespace SolarEdge.Views.Reports;

/// <summary>An HTML page that needs nothing else, and is also well-formed XML. The strings given to it stay text.</summary>
internal sealed class Page
{
    private readonly StringBuilder _body = new();
    private readonly string _title;
    private string? _open;

    public Page(string title, string subtitle)
    {
        _title = title;
        Block($"<h1>{Escape(title)}</h1>");
        Note(subtitle);
    }

    public static string Escape(string text) =>
        WebUtility.HtmlEncode(UserText.Printable(text)).Replace(" %", "&#160;%", StringComparison.Ordinal);

    public void Heading(string text) => Block($"<h2>{Escape(text)}</h2>");

    public void Paragraph(string text) => Block($"<p>{Escape(text)}</p>");

    public void Note(string text) => Block($"<p class=\"note\">{Escape(text)}</p>");

    /// <param name="parts">Plain text where the address is null.</param>
    public void LinkedNote(IEnumerable<(string Text, string? Address)> parts) => Block("<p class=\"note\">" + string.Concat(
        parts.Select(part => part.Address is { } to ? $"<a href=\"{Escape(to)}\">{Escape(part.Text)}</a>" : Escape(part.Text)))
        + "</p>");

    public void Warning(string text) =>
        Block($"<p class=\"warning\">{string.Join("<br/>", text.Split('\n').Select(Escape))}</p>");

    /// <summary>A headline figure. Those that follow each other share a row, as figures do.</summary>
    public void Tile(string label, string value, string detail) =>
        Add("tiles", $"<div><span>{Escape(label)}</span><b>{Escape(value)}</b><span>{Escape(detail)}</span></div>");

    public void Figure(string title, Plot plot, string howToRead) => Add("figures",
        $"<figure><h3>{Escape(title)}</h3>{plot.ToHtml(title)}<figcaption>{Escape(howToRead)}</figcaption></figure>");

    /// <param name="textColumns">How many columns, from the left, hold words. The others hold numbers.</param>
    public void Table(string[] titles, IEnumerable<string[]> rows, int textColumns = 1)
    {
        Block($"<div class=\"table\" tabindex=\"0\"><table><thead>{Row("th", titles)}</thead><tbody>\n"
            + $"{string.Concat(rows.Select(row => Row("td", row)))}</tbody></table></div>");

        string Row(string tag, string[] cells) => "<tr>" + string.Concat(cells.Select((cell, column) =>
            $"<{tag}{(column < textColumns ? "" : " class=\"n\"")}>{Escape(cell)}</{tag}>")) + "</tr>\n";
    }

    public void WriteTo(TextWriter output)
    {
        Block("");
        output.Write($"""
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8"/>
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'"/>
            <meta name="viewport" content="width=device-width, initial-scale=1"/>
            <title>{Escape(_title)}</title>
            <style>{Style.Sheet}</style></head><body><main>
            {_body}</main></body></html>

            """);
    }

    private void Block(string html) => Add(null, html);

    private void Add(string? group, string html)
    {
        if (group != _open)
            _body.Append(_open is null ? "" : "</div>\n").Append(group is null ? "" : $"<div class=\"{group}\">\n");
        _open = group;
        _body.Append(html).Append('\n');
    }
}
