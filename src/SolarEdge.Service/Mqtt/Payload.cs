using System.IO.Compression;

namespace SolarEdge.Service.Mqtt;

internal static class Payload
{
    public static byte[] Of(byte[] json, bool gzip)
    {
        if (!gzip)
            return json;
        var packed = new MemoryStream();
        using (var packer = new GZipStream(packed, CompressionLevel.SmallestSize))
            packer.Write(json);
        return packed.ToArray();
    }
}
