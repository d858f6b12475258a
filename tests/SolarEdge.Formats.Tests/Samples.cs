using System.IO.Compression;
using System.Text;

namespace SolarEdge.Formats.Tests;

internal static class Samples
{
    public const string Weather = """
        {"schema":1,"kind":"weather","source":"gefs","run":"2020-06-01T00:00:00Z","available":"2020-06-01T06:00:00Z",
         "start":"2020-06-01T12:00:00Z","step_minutes":60,
         "variables":{"ghi":[[310,420],[280,null]],"temp_air":[[18.2,19.5]]},
         "cells":{"rows":1,"columns":2,"step_deg":0.25,"ghi":[[300,415],[305,425]]}}
        """;

    public const string Satellite = """
        {"schema":1,"kind":"satellite","source":"osisaf","time":"2020-06-01T12:00:00Z","available":"2020-06-01T12:15:00Z",
         "quantity":"ghi","grid":{"south":48.2,"west":1.7,"step_deg":0.05,"rows":1,"columns":3},"values":[512,null,498.5]}
        """;

    public static readonly DateTimeOffset Noon = new(2020, 6, 1, 12, 0, 0, TimeSpan.Zero);

    public static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    public static byte[] Gzip(byte[] plain)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
            gzip.Write(plain);
        return packed.ToArray();
    }

    public static string Write(this ScratchFolder folder, string name, byte[] bytes)
    {
        File.WriteAllBytes(folder.PathOf(name), bytes);
        return folder.PathOf(name);
    }
}
