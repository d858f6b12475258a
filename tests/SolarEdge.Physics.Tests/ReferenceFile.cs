using System.Globalization;

namespace SolarEdge.Physics.Tests;

/// <summary>The reference tables, none of whose data rows has a quoted cell.</summary>
internal static class ReferenceFile
{
    public static IEnumerable<string[]> Rows(string name, int headerLines) =>
        File.ReadLines(SharedData.PathOf($"samples/reference/{name}")).Skip(headerLines).Select(line => line.Split(','));

    public static double Number(this string[] row, int column) => double.Parse(row[column], CultureInfo.InvariantCulture);
}
