using System.IO.Compression;
using SolarEdge.Feeds.Web;

namespace SolarEdge.Feeds.Tests.Web;

public sealed class WebRequestTests
{
    [Fact]
    public async Task A_gzipped_reply_is_unpacked() => Assert.Equal("{}"u8.ToArray(), (await GetAsync(Gzipped("{}"u8))).Body);

    [Fact]
    public async Task A_gzipped_reply_that_grows_too_large_or_is_no_gzip_is_refused()
    {
        var vast = await Assert.ThrowsAsync<WebFailure>(() => GetAsync(Gzipped(new byte[WebRequests.MaxReplyBytes + 1])));
        var plain = await Assert.ThrowsAsync<WebFailure>(() => GetAsync("not gzip at all"u8.ToArray()));

        Assert.Contains("sends more than 8 MiB", vast.Message);
        Assert.Contains("damaged or cut short", plain.Message);
    }

    private static async Task<WebReply> GetAsync(byte[] body)
    {
        using var web = new LoopbackWeb(_ => new("", Header: "Content-Encoding: gzip") { Bytes = body });
        return await WebRequests.GetAsync(new(web.Url), null, TimeProvider.System, TestContext.Current.CancellationToken);
    }

    private static byte[] Gzipped(ReadOnlySpan<byte> bytes)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
            gzip.Write(bytes);
        return packed.ToArray();
    }
}
