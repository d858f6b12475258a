using SolarEdge.Storage;

namespace SolarEdge.Compatibility.Tests.Fixtures;

/// <summary>A scratch copy of a release's site file and store.</summary>
internal sealed class Installation : IDisposable
{
    public Installation(Release release)
    {
        Directory.CreateDirectory(StoreDirectory);
        foreach (string file in Directory.GetFiles(release.PathOf("store")))
            File.Copy(file, Path.Combine(StoreDirectory, Path.GetFileName(file)));
        File.Copy(release.PathOf("gateway.toml"), SiteFile);
    }

    public ScratchFolder Folder { get; } = new();

    public string SiteFile => Folder.PathOf("gateway.toml");

    public string StoreDirectory => Folder.PathOf("store");

    /// <summary>Commands that only read ask for the store to be opened for writing once, if its schema is an older one.</summary>
    public static Installation Upgraded(Release release)
    {
        var installation = new Installation(release);
        Store.Open(installation.StoreDirectory).Dispose();
        return installation;
    }

    public void Dispose() => Folder.Dispose();
}
