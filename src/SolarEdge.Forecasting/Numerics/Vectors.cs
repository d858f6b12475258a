using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SolarEdge.Forecasting.Numerics;

/// <summary>Sums in 128 bits and in a fixed order, so that results do not depend on the processor's vector width.</summary>
internal static class Vectors
{
    /// <summary>Over the length of the shorter one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Dot<T>(ReadOnlySpan<T> a, ReadOnlySpan<T> b) where T : unmanaged, INumber<T>
    {
        int length = Math.Min(a.Length, b.Length);
        ReadOnlySpan<Vector128<T>> left = Lanes(a[..length]), right = Lanes(b);
        Vector128<T> lanes = default;
        for (int i = 0; i < left.Length; i++)
            lanes += left[i] * right[i];
        T sum = Vector128.Sum(lanes);
        for (int i = left.Length * Vector128<T>.Count; i < length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    public static void AddScaled(Span<float> sum, ReadOnlySpan<float> term, float factor)
    {
        Span<Vector128<float>> sums = MemoryMarshal.Cast<float, Vector128<float>>(sum);
        ReadOnlySpan<Vector128<float>> terms = Lanes(term[..sum.Length]);
        for (int i = 0; i < sums.Length; i++)
            sums[i] += terms[i] * factor;
        for (int i = sums.Length * Vector128<float>.Count; i < sum.Length; i++)
            sum[i] += term[i] * factor;
    }

    private static ReadOnlySpan<Vector128<T>> Lanes<T>(ReadOnlySpan<T> values) where T : unmanaged =>
        MemoryMarshal.Cast<T, Vector128<T>>(values);
}
