using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SolarEdge.Forecasting.Satellite.Analogs;

/// <summary>Sums in four lanes on every processor, so that results do not depend on its vector width.</summary>
internal static class Vectors
{
    public static float Dot(ReadOnlySpan<float> a, ReadOnlySpan<float> b)
    {
        ReadOnlySpan<Vector128<float>> left = Lanes(a), right = Lanes(b[..a.Length]);
        Vector128<float> lanes = Vector128<float>.Zero;
        for (int i = 0; i < left.Length; i++)
            lanes += left[i] * right[i];
        float sum = lanes[0] + lanes[1] + lanes[2] + lanes[3];
        for (int i = left.Length * Vector128<float>.Count; i < a.Length; i++)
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

    private static ReadOnlySpan<Vector128<float>> Lanes(ReadOnlySpan<float> values) =>
        MemoryMarshal.Cast<float, Vector128<float>>(values);
}
