using SolarEdge.Formats;

namespace SolarEdge.Configuration;

/// <summary>
/// A file that holds a password, a token or an API key. No message shows its contents or its path, which may be the secret
/// itself, written in the wrong place.
/// </summary>
/// <param name="key">The key that names it, such as http.token_file.</param>
internal sealed class SecretFile(string key, string path, SecretKind kind)
{
    private const string Variable = "CREDENTIALS_DIRECTORY";
    private const string CredentialPrefix = $"${Variable}/";

    /// <summary>Where a command that systemd did not start finds the service's credentials.</summary>
    private static readonly string[] CredentialFolders = ["/run/credentials/solaredge.service", "/etc/credstore"];

    private string? _secret;

    /// <param name="open">Whether to read it now, and note what is wrong with it.</param>
    /// <returns>Null if the key is absent, and after a problem.</returns>
    public static SecretFile? From(Section table, string key, string folder, SecretKind kind, bool open, bool required = false)
    {
        if (Locate(table, key, folder, open, required, isSecret: true) is not { } path)
            return null;
        var file = new SecretFile(table.PathOf(key), path, kind);
        if (!open || file.Load() is not { } problem)
            return file;
        table.Report(key, $"{problem.Cause} {problem.Remedy}");
        return null;
    }

    /// <summary>The full path in a key, which may name a systemd credential. Null if absent, and after a problem.</summary>
    /// <param name="open">Whether this user must be able to read it.</param>
    public static string? Locate(
        Section table, string key, string folder, bool open, bool required = false, bool isSecret = false)
    {
        if (table.Text(key, "a file's path", required, confidential: true) is not { } written)
            return null;
        bool isCredential = written.StartsWith(CredentialPrefix, StringComparison.Ordinal);
        string path = isCredential ? CredentialPath(written[CredentialPrefix.Length..]) : Path.GetFullPath(written, folder);
        if (!open)
            return path;
        if (!IsReadable(path))
        {
            table.Report(key, isCredential
                ? $"names no credential that this user may read. Add LoadCredential= to the unit; in a shell, set {Variable}."
                : "names no file that this user may read. Check its permissions and its path, relative to this file.");
            return null;
        }
        if (isSecret && !OperatingSystem.IsWindows() && File.GetUnixFileMode(path).HasFlag(UnixFileMode.OtherRead))
            table.Warn(key, "names a file that every user of this machine may read. Run chmod o-r on it.");
        return path;
    }

    /// <exception cref="InputException">It cannot be read, or holds something else.</exception>
    public string Reveal() => _secret is null && Load() is { } problem
        ? throw new InputException($"{key} {problem.Cause}", problem.Remedy)
        : _secret!;

    public override string ToString() => key;

    private (string Cause, string Remedy)? Load()
    {
        string text;
        try
        {
            text = SiteFileReader.ReadText(path);
        }
        catch (InputException)
        {
            return ("names no text file that this user may read.", "Check its path, or run this as the service's user.");
        }
        text = kind.IsHeaderText ? text.Trim() : text.TrimEnd('\n');
        if (text.Length == 0 || text.Length > kind.MaxLength || text.Contains('\n')
            || (kind.IsHeaderText && text.AsSpan().ContainsAnyExceptInRange('!', '~')))
            return ($"names a file that is empty or holds more than a {kind.Name}.", "Put it alone on one line.");
        if (text.Length < kind.MinLength)
            return ($"names a {kind.Name} of under {kind.MinLength} characters.", "Make one with `openssl rand -hex 24`.");
        _secret = text;
        return null;
    }

    private static string CredentialPath(string name) => Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } folder
        ? Path.GetFullPath(Path.Join(folder, name))
        : Path.Join(Array.Find(CredentialFolders, known => File.Exists(Path.Join(known, name))) ?? CredentialFolders[0], name);

    private static bool IsReadable(string path)
    {
        try
        {
            InputFile.Open(path);
            return true;
        }
        catch (InputException)
        {
            return false;
        }
    }
}

/// <param name="IsHeaderText">Whether it travels in an HTTP header or a URL, and so is ASCII without spaces.</param>
internal sealed record SecretKind(string Name, int MinLength, int MaxLength, bool IsHeaderText)
{
    public static readonly SecretKind Password = new("password", 1, 16 * 1024, IsHeaderText: false);
    public static readonly SecretKind ApiKey = new("key", 1, 512, IsHeaderText: true);

    /// <summary>Guesses are not slowed down, so it must be too long to guess.</summary>
    public static readonly SecretKind Token = new("token", 16, 512, IsHeaderText: true);
}
