using System.Text.Json;

namespace SolarEdge.Formats;

/// <summary>A replay file: one product a line, in any order.</summary>
public static class ProductFile
{
    /// <summary>
    /// The products in the order in which they became known, parsed as they are asked for. A first pass notes only the
    /// times, so that just those products are held that come earlier in the file than they are due.
    /// </summary>
    /// <param name="malformed">Told of each line that is skipped, with its number.</param>
    /// <exception cref="InputException">The file cannot be read, or none of its lines is a product.</exception>
    public static IEnumerable<Product> Read(string path, Action<InputException> malformed)
    {
        var file = InputFile.Open(path);
        return InOrder(file, file.Read(text => EarliestFromEachLine(text, file.Name)), malformed);
    }

    private static IEnumerable<Product> InOrder(InputFile file, List<long> earliestTicks, Action<InputException> malformed)
    {
        using var text = file.OpenText();
        var lines = new LineReader(text, ProductJson.MaxBytes);
        var waiting = new PriorityQueue<Product, (long Ticks, int Line)>();
        for (int next = 1; next < earliestTicks.Count && lines.MoveNext(); next++)
        {
            try
            {
                var product = ProductJson.Parse(lines.Current);
                waiting.Enqueue(product, (product.Available.UtcTicks, lines.Number));
            }
            catch (InputException problem)
            {
                malformed(problem.At($"{file.Name}:{lines.Number}"));
            }
            while (waiting.TryPeek(out _, out var due) && due.Ticks <= earliestTicks[next])
                yield return waiting.Dequeue();
        }
    }

    /// <summary>For each line, and for the end of the file, the earliest time available from there on.</summary>
    private static List<long> EarliestFromEachLine(Stream text, string name)
    {
        var lines = new LineReader(text, ProductJson.MaxBytes);
        List<long> ticks = [];
        InputException? firstProblem = null;
        bool anyProduct = false;
        while (lines.MoveNext())
        {
            ticks.Add(AvailableTicks(lines.Current));
            if (anyProduct)
                continue;
            var problem = ProblemOf(lines.Current);
            anyProduct = problem is null;
            firstProblem ??= problem?.At($"{name}:{lines.Number}");
        }
        if (!anyProduct && firstProblem is not null)
            throw new InputException(firstProblem.Message, "No other line is a product either; each needs a line of its own.");
        ticks.Add(long.MaxValue);
        for (int i = ticks.Count - 2; i >= 0; i--)
            ticks[i] = Math.Min(ticks[i], ticks[i + 1]);
        return ticks;
    }

    private static InputException? ProblemOf(ReadOnlySpan<byte> line)
    {
        try
        {
            ProductJson.Parse(line);
            return null;
        }
        catch (InputException problem)
        {
            return problem;
        }
    }

    private static long AvailableTicks(ReadOnlySpan<byte> line)
    {
        try
        {
            var json = new Utf8JsonReader(ProductJson.WithoutByteOrderMark(line));
            json.Read();
            while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
            {
                if (json.ValueTextEquals("available"u8) && json.Read())
                    return json.Time("available").UtcTicks;
                json.Skip();
            }
        }
        catch (Exception problem) when (problem is JsonException or InputException or InvalidOperationException)
        {
            // The second pass reports it.
        }
        return long.MaxValue;
    }
}
