using System.CommandLine;
using SolarEdge.Commands;

namespace SolarEdge.Tests.Commands;

public class CommandRunnerTests
{
    [Fact]
    public async Task Every_command_has_help_with_examples_that_parse()
    {
        var root = Program.CreateRoot();
        foreach (var command in root.Subcommands)
        {
            var help = await Invocation.Of(command.Name, "--help");
            Assert.Equal(0, help.Status);
            Assert.Contains($"Examples:\n  # {Examples.Of(command)[0].Purpose}", help.Output);
            foreach (var (_, line) in Examples.Of(command))
                Assert.Empty(root.Parse(line.Split('|')[0].Replace("\\\n", "")["solaredge ".Length..]).Errors);
        }
    }

    [Fact]
    public async Task No_arguments_show_the_help() => Assert.Contains("backtest", (await Invocation.Of()).Output);

    [Theory]
    [InlineData("bactest", "Did you mean \"backtest\"?")]
    [InlineData("forecast --stie x", "Did you mean \"--site\"?")]
    [InlineData("forecast", "'--site' is required")]
    [InlineData("forecast --site @absent.toml", "There is no file \"@absent.toml\"")]
    [InlineData("forecast --site .", "is a folder")]
    public async Task A_mistake_gives_status_2(string line, string expected) =>
        (await Invocation.Of(line.Split(' '))).AssertRefused(expected);

    [Fact]
    public async Task A_failure_gives_status_1_and_its_message()
    {
        var command = new Command("fail");
        command.SetAction(int (_) => throw new IOException("No space left on device"));
        using var error = new StringWriter();

        Assert.Equal(1, await CommandRunner.RunAsync([command], ["fail"], TextWriter.Null, error));
        Assert.StartsWith("error: No space left on device\n", error.ToString());
    }
}
