using System.Text;

namespace SolarEdge.Devices;

internal static class RegisterText
{
    /// <summary>Two bytes a register, the high one first, up to the first zero.</summary>
    public static string Decode(ushort[] words) =>
        Encoding.UTF8.GetString([.. words.SelectMany(word => new[] { (byte)(word >> 8), (byte)word })]).Split('\0')[0].Trim();
}
