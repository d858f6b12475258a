using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SolarEdge.Forecasting.Experts.Networks;

/// <summary>One non-zero input of a layer.</summary>
internal readonly record struct Activation(int Unit, float Value);

/// <summary>
/// The network's inner loops. They skip zero inputs, which are over half of all, and use only 128-bit multiplies and adds
/// in a fixed order, so that x64 and ARM give the same bits. A matrix is [input][output], with a multiple of 32 outputs.
/// </summary>
internal static class Kernels
{
    public const int Stride = 32;

    /// <summary>outputs = the sum over the inputs of value × that input's row.</summary>
    public static void Multiply(ReadOnlySpan<Activation> inputs, ReadOnlySpan<float> matrix, Span<float> outputs)
    {
        for (int first = 0; first < outputs.Length; first += Stride)
        {
            Vector128<float> s0 = default, s1 = default, s2 = default, s3 = default;
            Vector128<float> s4 = default, s5 = default, s6 = default, s7 = default;
            foreach (Activation input in inputs)
            {
                int at = (input.Unit * outputs.Length) + first;
                var row = MemoryMarshal.Cast<float, Vector128<float>>(matrix.Slice(at, Stride));
                var value = Vector128.Create(input.Value);
                s7 += value * row[7];
                s0 += value * row[0];
                s1 += value * row[1];
                s2 += value * row[2];
                s3 += value * row[3];
                s4 += value * row[4];
                s5 += value * row[5];
                s6 += value * row[6];
            }
            var sums = MemoryMarshal.Cast<float, Vector128<float>>(outputs.Slice(first, Stride));
            (sums[0], sums[1], sums[2], sums[3], sums[4], sums[5], sums[6], sums[7]) = (s0, s1, s2, s3, s4, s5, s6, s7);
        }
    }

    /// <summary>Each input's row of the matrix grows by value × deltas.</summary>
    public static void AddOuterProduct(ReadOnlySpan<Activation> inputs, ReadOnlySpan<float> deltas, Span<float> matrix)
    {
        for (int first = 0; first < deltas.Length; first += Stride)
        {
            var d = MemoryMarshal.Cast<float, Vector128<float>>(deltas.Slice(first, Stride));
            Vector128<float> d0 = d[0], d1 = d[1], d2 = d[2], d3 = d[3], d4 = d[4], d5 = d[5], d6 = d[6], d7 = d[7];
            foreach (Activation input in inputs)
            {
                var row = MemoryMarshal.Cast<float, Vector128<float>>(matrix.Slice((input.Unit * deltas.Length) + first, Stride));
                var value = Vector128.Create(input.Value);
                row[7] += value * d7;
                row[0] += value * d0;
                row[1] += value * d1;
                row[2] += value * d2;
                row[3] += value * d3;
                row[4] += value * d4;
                row[5] += value * d5;
                row[6] += value * d6;
            }
        }
    }
}
