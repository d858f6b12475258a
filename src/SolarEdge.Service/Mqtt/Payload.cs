using System.IO.Compression;

namespace SolarEdge.Service.Mqtt;

internal static class Payload
{
    public static byte[] Of(byte[] json, bool gzip) => gzip ? Gzip.Pack(json, CompressionLevel.SmallestSize) : json;
}
