using System.Globalization;
using System.Text;
using Xunit;

namespace SolarEdge.Testing;

/// <summary>Feeds a parser seeded mutations of sound inputs. SOLAREDGE_FUZZ multiplies the number of rounds.</summary>
public static class Fuzzer
{
    private const int UsualRounds = 1500;

    /// <summary>What one small input may allocate. A length that is believed unchecked takes far more.</summary>
    private const long UsualBytes = 16 << 20;

    private static readonly byte[][] Words =
    [
        .. """
            0 -0 -1 1 00 24 60 61 255 65536 999999 2147483647 -2147483648 4294967296 9223372036854775807 99999999999999999999
            1e38 -1e38 1e308 1e999 1e-320 0.0000001 NaN nan inf -inf Infinity null true "" [] {} [[]] [null] {"a":1} 0x7fffffff
            \ud800 \u0000 \UFFFFFFFF " ' , ; : . - + = # % %00 %ff & / \ [ ] { } [[ ]] T Z 0001-01-01T00:00:00Z 0001 9999
            9999-12-31T23:59:59Z 1970-01-01T00:00:00Z 2199-12-31T23:59:59Z +14:00 -23:59 24:00 999999d 0s ٣ İ 𝟙
            """.Split([' ', '\n']).Concat(["", " ", "\t", "\n", "\r", "\0", "\ufeff"]).Select(Encoding.UTF8.GetBytes),
        [0xff], [0x80], [0xff, 0xff], [0xff, 0xff, 0xff, 0x7f], [0xff, 0xff, 0xff, 0xff, 0x07], [0, 0, 0, 0],
    ];

    public static int Scale { get; } =
        int.TryParse(Environment.GetEnvironmentVariable("SOLAREDGE_FUZZ"), CultureInfo.InvariantCulture, out int by) ? by : 1;

    /// <summary>Each seed must parse. Each mutation must parse or throw <typeparamref name="TRefusal"/>.</summary>
    public static void Run<TRefusal>(
        IReadOnlyList<byte[]> seeds, Action<byte[]> parse, int rounds = UsualRounds, long mostBytes = UsualBytes)
        where TRefusal : Exception => Run(seeds, parse, error => error is TRefusal, rounds, mostBytes);

    public static void Run<TRefusal>(IReadOnlyList<string> seeds, Action<byte[]> parse, int rounds = UsualRounds)
        where TRefusal : Exception => Run<TRefusal>([.. seeds.Select(Encoding.UTF8.GetBytes)], parse, rounds);

    /// <summary>For a parser that must never throw.</summary>
    public static void Run(IReadOnlyList<string> seeds, Action<byte[]> parse) =>
        Run([.. seeds.Select(Encoding.UTF8.GetBytes)], parse, _ => false);

    public static void Run(
        IReadOnlyList<byte[]> seeds, Action<byte[]> parse, Func<Exception, bool> isRefusal, int rounds = UsualRounds,
        long mostBytes = UsualBytes)
    {
        foreach (byte[] seed in seeds)
            parse(seed);
        var random = new Random(1);
        Dictionary<string, string> faults = [];
        for (int round = 0; round < rounds * Scale; round++)
        {
            byte[] input = seeds[round % seeds.Count];
            for (int changes = 1 + random.Next(2) * random.Next(4); changes > 0; changes--)
                input = Mutate(input, seeds[random.Next(seeds.Count)], random);
            long before = GC.GetAllocatedBytesForCurrentThread();
            if (Record(() => parse(input)) is { } error && !isRefusal(error))
                Note($"{error.GetType().Name} {error.StackTrace?.Split('\n').FirstOrDefault(IsOurs)}", error.Message);
            if (GC.GetAllocatedBytesForCurrentThread() - before is var bytes && bytes > mostBytes)
                Note("Too much memory", $"{bytes} bytes");

            void Note(string kind, string detail) => faults.TryAdd(kind, $"{kind}\nRound {round}: {detail}\n{Show(input)}");
        }
        Assert.True(faults.Count == 0, string.Join("\n\n", faults.Values));

        static bool IsOurs(string frame) => frame.Contains("at SolarEdge.", StringComparison.Ordinal);
    }

    private static byte[] Mutate(byte[] input, byte[] other, Random random)
    {
        // Headers are at the front, and hold most of what a binary parser decides by.
        int at = random.Next((random.Next(4) == 0 ? Math.Min(input.Length, 64) : input.Length) + 1);
        int end = Math.Min(at + 1 + random.Next(1 << random.Next(7)), input.Length);
        byte[] word = Words[random.Next(Words.Length)];
        switch (random.Next(10))
        {
            case 0 when at < input.Length: return Replace(at, at + 1, [(byte)(input[at] ^ (1 << random.Next(8)))]);
            case 1: return Replace(at, at + 1, [(byte)random.Next(256)]);
            case 2: return Replace(at, end, []);
            case 3: return input[..at];
            case 4: return Replace(at, at, [.. Enumerable.Repeat(input[at..end], 1 << random.Next(8)).SelectMany(part => part)]);
            case 5: return Replace(at, at, word);
            case 6: return Replace(at, at + word.Length, word);
            case 7: return Replace(at, end, [.. other.Skip(random.Next(other.Length)).Take(random.Next(80))]);
            default:
                // A whole number or word, which keeps the syntax around it sound.
                bool isText = random.Next(2) == 0;
                bool IsPart(byte one) => char.IsAsciiLetterOrDigit((char)one) || (isText && "._-:"u8.Contains(one));
                for (end = at; end < input.Length && IsPart(input[end]);)
                    end++;
                while (at > 0 && IsPart(input[at - 1]))
                    at--;
                return Replace(at, end, word);
        }

        byte[] Replace(int from, int to, byte[] part) => [.. input[..from], .. part, .. input[Math.Min(to, input.Length)..]];
    }

    private static Exception? Record(Action action)
    {
        try
        {
            action();
            return null;
        }
        catch (Exception error)
        {
            return error;
        }
    }

    private static string Show(byte[] input) => string.Concat(
        input.Take(1500).Select(one => one is >= 32 and < 127 or 10 ? $"{(char)one}" : $"\\x{one:x2}"));
}
