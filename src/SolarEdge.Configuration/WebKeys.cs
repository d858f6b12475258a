namespace SolarEdge.Configuration;

/// <summary>The keys that web sources share. Their values are never shown, as either may hold a secret.</summary>
internal static class WebKeys
{
    private const string ApiKeyFile = "api_key_file";

    /// <returns>Null if it is absent, and after a problem.</returns>
    public static Uri? Url(Section table, string key)
    {
        const string Expected = "a URL that begins with https:// or http://";
        if (table.Text(key, Expected) is not { } text)
            return null;
        if (!Uri.TryCreate(text, UriKind.Absolute, out var url) || url.Scheme is not ("http" or "https") || url.Fragment != "")
            table.Report(key, $"is not a web address. Give {Expected}.");
        else if (url.UserInfo != "" || url.Query.Replace("_", "").Contains("apikey=", StringComparison.OrdinalIgnoreCase))
            table.Report(key, $"holds credentials. Put the key in a file, and name that in {ApiKeyFile}.");
        else if (url is { Scheme: "http", IsLoopback: false } && table.Has(ApiKeyFile))
            table.Report(key, "would send the key unencrypted. Begin it with https://.");
        else
            return url;
        return null;
    }

    /// <returns>Null if it is absent or not to be opened, and after a problem.</returns>
    public static string? ApiKey(Section table, string folder, bool open, bool required = false) =>
        SecretFile.From(table, ApiKeyFile, folder, SecretKind.ApiKey, open, required) is { } file && open ? file.Reveal() : null;
}
