using System.CommandLine;
using SolarEdge.Storage;

namespace SolarEdge.Commands;

/// <summary>`solaredge backup`: a checked copy of the store, whether or not the service is running.</summary>
internal static class BackupCommand
{
    public static Command Create()
    {
        var site = CommonOptions.Site();
        var output = CommonOptions.File("--out", "The copy. It replaces an earlier one only once it has been checked.").Require();
        var command = new Command("backup", "Copy the store, also while the service runs.") { site, output };
        command.SetAction((parsed, stop) =>
        {
            string directory = SiteFileReader.Read(parsed.GetRequiredValue(site), openCredentials: false).Storage.Directory;
            string target = Checked(parsed.GetRequiredValue(output), directory);
            var (measurements, products, forecasts) = Backup.Write(directory, target, stop);
            double sizeMb = new FileInfo(target).Length / 1e6;
            parsed.InvocationConfiguration.Output.WriteLine(
                $"Wrote and checked {UserText.Printable(target)}: " + FormattableString.Invariant(
                    $"{measurements} measurements, {products} products and {forecasts} forecasts in {sizeMb:F1} MB."));
            return Task.CompletedTask;
        });
        return command.WithExamples(("Copy the store to a stick", "solaredge backup --site site.toml --out /mnt/usb/field.db"));
    }

    private static string Checked(string path, string directory)
    {
        string name = $"--out \"{UserText.Printable(path)}\"";
        if (path is "" or "-" || path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase))
            throw new InputException($"{name} is not a plain file.", "Name one, and pipe or compress it afterwards.");
        var target = new FileInfo(path);
        if (Directory.Exists(path) || target.Directory is not { Exists: true })
            throw new InputException($"{name} is not a file in an existing folder.", "Name one.");
        // The lock file marks a store's directory, by whatever path it is reached.
        if (target.Name.StartsWith(Store.FileName, StringComparison.Ordinal) && (target.DirectoryName == directory
            || File.Exists(Path.Combine(target.Directory.FullName, StoreLock.FileName))))
        {
            throw new InputException($"{name} belongs to a store.", "Name a file elsewhere, best on another disk.");
        }
        if (target.Exists && !IsDatabase(target))
            throw new InputException($"{name} exists, and is not an earlier backup.", "Name another file, or delete it.");
        return target.FullName;
    }

    private static bool IsDatabase(FileInfo file)
    {
        var magic = "SQLite format 3"u8;
        // Devices and pipes have no length, and must not be read.
        if (file.Length < magic.Length)
            return false;
        using var stream = file.OpenRead();
        Span<byte> start = stackalloc byte[magic.Length];
        return stream.Read(start) == magic.Length && start.SequenceEqual(magic);
    }
}
