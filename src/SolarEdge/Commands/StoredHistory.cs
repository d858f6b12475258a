using SolarEdge.Storage;

namespace SolarEdge.Commands;

/// <summary>The site's store, for a command that was given no file.</summary>
internal static class StoredHistory
{
    /// <returns>Null if there is no store.</returns>
    public static History? Of(SiteFile settings)
    {
        if (!Store.Exists(settings.Storage.Directory))
            return null;
        using var store = Store.OpenReadOnly(settings.Storage.Directory);
        return store.History;
    }

    /// <param name="option">The option that names a file in the store's place.</param>
    /// <param name="wanted">What the service would gather, to follow the word "gather".</param>
    public static InputException Missing(SiteFile settings, string option, string wanted) => new(
        $"There is no store in {UserText.Printable(settings.Storage.Directory)}, or this user may not read it.",
        $"Give a file with {option}, or let `solaredge run` gather {wanted} first.");
}
