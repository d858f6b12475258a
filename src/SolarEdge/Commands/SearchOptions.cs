using System.CommandLine;
using System.Globalization;
using SolarEdge.Checks;
using SolarEdge.Devices;
using SolarEdge.Devices.Modbus;

namespace SolarEdge.Commands;

/// <summary>The options with which `check` looks for devices at an address, in place of checking a site.</summary>
internal sealed class SearchOptions
{
    private readonly Option<string> _url = CommonOptions.Checked<string>(
        "--url", "URL", "Say what answers at this Modbus address, and leave the site file aside.",
        text => (text, ModbusEndpoint.TryParse(text, out _, out string? problem) ? null : $"It is not valid: {problem}."));

    private readonly Option<byte[]?> _units = CommonOptions.Checked<byte[]?>(
        "--units", "IDS", "With --url: the unit ids to ask, as in 3 or 1-10,126. The default is those that makers use.",
        text => ParseUnits(text) is { } units ? (units, null) : (null, "Give ids from 0 to 255, as in 3 or 1-10,126."));

    private readonly Option<string> _profile = CommonOptions.Checked<string>(
        "--profile", "NAME", "With --url: try only this maker's profile, or this profile file.",
        text => (text, DeviceProfiles.IsFile(text) || DeviceProfiles.Names.Contains(text)
            ? null
            : $"{UserText.Suggest(text, DeviceProfiles.Names)} The name of a profile file ends in .toml."));

    private readonly Option<TimeSpan?> _timeout = CommonOptions.Checked<TimeSpan?>(
        "--timeout", "DURATION", "With --url: how long to wait for each reply. The default is 3s.",
        text => Duration.TryParse(text, out var span) && span.TotalSeconds is >= 1 and <= 20
            ? (span, null)
            : (null, "Give a duration from 1s to 20s."));

    /// <param name="site">Required unless there is a URL.</param>
    public void AddTo(Command command, Option<string> site)
    {
        Option[] details = [_units, _profile, _timeout];
        foreach (var option in details.Prepend(_url))
            command.Options.Add(option);
        command.Validators.Add(result =>
        {
            if (result.GetResult(_url) is not null)
                return;
            if (Array.Find(details, option => result.GetResult(option) is not null) is { } idle)
                result.AddError($"{idle.Name} belongs to a search for devices. Give their address with {_url.Name}.");
            else if (result.GetResult(site) is null)
                result.AddError($"Option '{site.Name}' is required, or {_url.Name} to look for devices.");
        });
    }

    public bool AreGiven(ParseResult parsed) => parsed.GetResult(_url) is not null;

    /// <returns>The exit status.</returns>
    public async Task<int> RunAsync(ParseResult parsed, Board board, ModbusTiming timing, CancellationToken cancel)
    {
        string url = parsed.GetRequiredValue(_url);
        _ = ModbusEndpoint.TryParse(url, out var endpoint, out _);
        byte[]? units = parsed.GetValue(_units) is [_, ..] given ? given : null;
        if (units?.All(unit => endpoint!.CanAsk(unit)) == false)
            throw new InputException($"{_units.Name} holds an id that no serial bus has.", "Give ids from 1 to 247.");
        var only = parsed.GetValue(_profile) is not { } name ? null
            : DeviceProfiles.IsFile(name) ? DeviceProfiles.FromFile(name)
            : DeviceProfiles.BuiltIn(name);
        timing = timing with { Timeout = parsed.GetValue(_timeout) ?? only?.Timeout ?? timing.Timeout };
        var streams = parsed.InvocationConfiguration;
        var search = new DeviceSearch(url, endpoint!, only, board, timing);
        return await search.RunAsync(units, streams.Output, streams.Error, cancel) ? 0 : CommandRunner.Failure;
    }

    private static byte[]? ParseUnits(string text)
    {
        List<byte> units = [];
        foreach (string[] ends in text.Split(',').Select(range => range.Split('-', 2, StringSplitOptions.TrimEntries)))
        {
            if (!byte.TryParse(ends[0], NumberStyles.None, CultureInfo.InvariantCulture, out byte first)
                || !byte.TryParse(ends[^1], NumberStyles.None, CultureInfo.InvariantCulture, out byte last) || last < first)
                return null;
            units.AddRange(Enumerable.Range(first, last - first + 1).Select(unit => (byte)unit));
        }
        return [.. units.Distinct()];
    }
}
