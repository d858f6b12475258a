using System.Text.RegularExpressions;

namespace SolarEdge.Compatibility.Tests;

public sealed partial class CommandTests
{
    [Theory, EveryRelease]
    public async Task Commands_keep_their_options_choices_and_defaults_and_require_no_more(string version)
    {
        var release = new Release(version);
        string[] overview = await Executable.RunAsync("--help");
        List<string> offered = [.. Options(overview).SelectMany(option => Describe("solaredge", option))], required = [];
        foreach (string command in Section(overview, "Commands:").Select(line => line.Split(' ')[2]))
        {
            var options = Options(await Executable.RunAsync(command, "--help"));
            offered.AddRange(options.SelectMany(option => Describe(command, option)).Append(command));
            required.AddRange(options
                .Where(option => option.Groups["required"].Success).Select(option => $"{command} {option.Groups["name"]}"));
        }

        release.AssertKept("commands.txt", offered);
        string[] released = release.Recorded("commands.txt", offered);
        Assert.Empty(required
            .Where(option => released.Contains(option.Split(' ')[0]))
            .Except(release.Recorded("required-options.txt", required)));
    }

    private static IEnumerable<string> Section(string[] help, string heading) =>
        help.SkipWhile(line => line != heading).Skip(1).TakeWhile(line => line[0] == ' ');

    private static Match[] Options(string[] help) =>
        [.. Section(help, "Options:").Select(line => Option().Match(line)).Where(option => option.Success)];

    private static IEnumerable<string> Describe(string command, Match option)
    {
        string value = option.Groups["value"].Value, text = option.Groups["text"].Value;
        List<string> traits = [value == "" ? "is a switch" : "takes a value"];
        if (value.EndsWith("...", StringComparison.Ordinal))
            traits.Add("takes several");
        var choices = value.Split('|').Where(word => word != "" && word.All(char.IsLower))
            .Concat(Choices().Match(text).Groups["choice"].Captures.Select(choice => choice.Value));
        traits.AddRange(choices.Select(choice => $"accepts {choice}"));
        if (Default().Match(text) is { Success: true } usual)
            traits.Add($"defaults to {usual.Groups[1]}");
        return option.Groups["name"].Captures.SelectMany(name => traits.Select(trait => $"{command} {name} {trait}"));
    }

    [GeneratedRegex(@"^  (?:(?<name>-[\w?-]+)(?:, )?)+(?: <(?<value>[^>]+)>)?(?<required> \(REQUIRED\))?  +(?<text>.*)$")]
    private static partial Regex Option();

    /// <summary>A list of names, as of the methods, that is a description or follows its colon.</summary>
    [GeneratedRegex(@"(?:^|: )(?<choice>[a-z_-]+)(?:(?:, | or )(?<choice>[a-z_-]+))+\.")]
    private static partial Regex Choices();

    /// <summary>A default of several words is prose, which may be reworded.</summary>
    [GeneratedRegex(@"\[default: (\S+)\]")]
    private static partial Regex Default();
}
