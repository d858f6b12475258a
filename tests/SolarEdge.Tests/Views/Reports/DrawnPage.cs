using System.Globalization;
using System.Xml.Linq;

namespace SolarEdge.Tests.Views.Reports;

/// <summary>A report as a reader sees it. Loading it checks that it is well formed, and needs nothing else.</summary>
internal sealed class DrawnPage
{
    private static readonly string[] Elements = ("html head meta title style body main h1 h2 h3 p div span b i table thead tbody "
        + "tr th td figure figcaption svg g path rect circle text br a").Split(' ');

    private static readonly string[] Attributes = ("lang charset http-equiv content name class tabindex viewBox role aria-label "
        + "d x y dy cx cy r width height transform href").Split(' ');

    /// <param name="links">All that it may link to.</param>
    public DrawnPage(string path, params string[] links)
    {
        Root = XDocument.Load(path).Root!;
        Assert.All(Root.Descendants(), element => Assert.Contains(element.Name.LocalName, Elements));
        Assert.All(Root.Descendants().Attributes(), attribute => Assert.Contains(attribute.Name.LocalName, Attributes));
        Assert.DoesNotMatch(@"url\(|@import|(?<!<a href="")https?:|NaN|Infinity|∞|\\u000a", File.ReadAllText(path));
        Assert.Equal(links, Root.Descendants().Attributes("href").Select(link => link.Value));
        Assert.All(Root.Descendants("figure"), figure => Assert.NotEmpty(figure.Element("figcaption")!.Value));
    }

    public XElement Root { get; }

    public string Text => Root.Element("body")!.Value;

    public string[] Titles => [.. Root.Descendants("h3").Select(title => title.Value)];

    public DrawnChart this[string title] =>
        new(Root.Descendants("figure").First(figure => figure.Element("h3")!.Value.StartsWith(title, StringComparison.Ordinal)));
}

/// <summary>Reads a chart's values off its marks, by the labels of its axes.</summary>
internal sealed class DrawnChart(XElement figure)
{
    public XElement Figure => figure;

    /// <summary>What a fifth of a pixel stands for.</summary>
    public double Tolerance => Math.Abs(Read("y", 0.2) - Read("y", 0));

    public (double Low, double High)[] Bars =>
    [
        .. figure.Descendants("rect").Select(bar => ((double)bar.Attribute("y")!, (double)bar.Attribute("height")!))
            .Select(bar => (Read("y", bar.Item1 + bar.Item2), Read("y", bar.Item1))),
    ];

    public double[] Values(string name) => [.. Points(name).Select(point => Read("y", point[1]))];

    public double[] Positions(string name) => [.. Points(name).Select(point => Read("x", point[0]))];

    /// <summary>The middles of a grid's filled cells.</summary>
    public IEnumerable<(double X, double Y)> Cells(string name, bool readsX = true)
    {
        double[] matrix = Numbers(Mark(name).Attribute("transform")!.Value[7..^1]);
        foreach (string row in Mark(name).Attribute("d")!.Value.Split('M', StringSplitOptions.RemoveEmptyEntries))
        {
            double column = 0, y = Numbers(row.Split('h')[0])[1];
            foreach (double[] run in row.Split('m').Select(run => Numbers(run.Replace('h', ' '))))
            {
                column += run[0];
                for (int i = 0; i < run[2]; i++, column++)
                    yield return (readsX ? Read("x", matrix[4] + (matrix[0] * (column + 0.5))) : column,
                        Read("y", matrix[5] + (matrix[3] * y)));
            }
        }
    }

    public void AssertValues(IEnumerable<double> expected, IEnumerable<double> drawn) =>
        Assert.Equal(expected, drawn, (a, b) => Math.Abs(a - b) <= Tolerance);

    private static double[] Numbers(string text) =>
        [.. text.Split(' ').Select(number => double.Parse(number, CultureInfo.InvariantCulture))];

    private XElement Mark(string name) => figure.Descendants("path").Single(path => path.Value == name);

    private IEnumerable<double[]> Points(string name) =>
        Mark(name).Attribute("d")!.Value.Split(['M', 'L'], StringSplitOptions.RemoveEmptyEntries).Select(Numbers);

    /// <summary>A time of day reads as hours.</summary>
    private double Read(string axis, double pixel)
    {
        var ticks = figure.Descendants("g").Single(group => group.Attribute("class")!.Value == axis).Elements()
            .Select(tick => (Pixel: (double)tick.Attribute(axis)!, Value: Numbers(tick.Value.Split(':')[0])[0])).ToList();
        return double.Lerp(ticks[0].Value, ticks[^1].Value, (pixel - ticks[0].Pixel) / (ticks[^1].Pixel - ticks[0].Pixel));
    }
}
