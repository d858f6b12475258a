using System.Collections;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace SolarEdge.Forecasting.Tests.Support;

/// <summary>Walks all that an object holds, private fields too.</summary>
internal static class ObjectGraph
{
    /// <summary>Working memory, which each use fills before it reads it.</summary>
    private static readonly string[] Scratch =
    [
        "Network._active", "Network._activeCounts", "Network._sums", "Network._deltas", "Network._gaps", "Network._roots",
        "NetworkTrainer._input", "MotionTracker._surface", "QualityControl._rowSky", "WeightTally._renewed",
    ];

    /// <summary>Every object, once. Caches and scratch are left out.</summary>
    public static IEnumerable<object> Reachable(object root)
    {
        var seen = new HashSet<object>(ReferenceEqualityComparer.Instance);
        var open = new Stack<object>([root]);
        while (open.TryPop(out object? next))
        {
            if (IsLeaf(next) || !seen.Add(next))
                continue;
            yield return next;
            if (next is not Array array || !array.GetType().GetElementType()!.IsPrimitive)
                PartsOf(next).Select(part => part.Value).OfType<object>().ToList().ForEach(open.Push);
        }
    }

    /// <summary>The paths at which two objects differ.</summary>
    public static List<string> Differences(object a, object b)
    {
        List<string> found = [];
        var seen = new HashSet<object>(ReferenceEqualityComparer.Instance);
        Compare(a, b, "");
        return found;

        void Compare(object? one, object? other, string path)
        {
            if (found.Count > 20 || ReferenceEquals(one, other) || one is Delegate)
                return;
            if (one is null || other is null || IsLeaf(one))
            {
                if (!Equals(one, other))
                    found.Add($"{path}: {one} and {other}");
            }
            else if (one is Array left && left.GetType().GetElementType()!.IsPrimitive && other is Array right)
            {
                if (!BytesOf(left).SequenceEqual(BytesOf(right)))
                    found.Add(path);
            }
            else if (one.GetType().IsValueType || seen.Add(one))
            {
                var (these, those) = (PartsOf(one).ToList(), PartsOf(other).ToList());
                if (these.Count != those.Count)
                    found.Add($"{path}: {these.Count} and {those.Count} items");
                foreach (var (mine, theirs) in these.Zip(those))
                    Compare(mine.Value, theirs.Value, $"{path}/{mine.Name}");
            }
        }
    }

    private static byte[] BytesOf(Array numbers)
    {
        var bytes = new byte[Buffer.ByteLength(numbers)];
        Buffer.BlockCopy(numbers, 0, bytes, 0, bytes.Length);
        return bytes;
    }

    private static bool IsLeaf(object value) =>
        value is string or Enum or Delegate or TimeZoneInfo || value.GetType().IsPrimitive;

    private static IEnumerable<(string Name, object? Value)> PartsOf(object value)
    {
        Type type = value.GetType();
        if (type.GetProperty("UnorderedItems")?.GetValue(value) is IEnumerable queued)
            value = queued.Cast<ITuple>().OrderBy(item => item[1]).ToList();
        if (value is IEnumerable items)
            return items.Cast<object?>().Select((item, i) => ($"{i}", item));
        return type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
            .Where(field => !field.Name.StartsWith("_cached", StringComparison.Ordinal) && type.Name != "DayCache`1"
                && !Scratch.Contains($"{type.Name}.{field.Name}"))
            .Select(field => (field.Name, field.GetValue(value)));
    }
}
