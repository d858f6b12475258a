using SolarEdge.Commands;

namespace SolarEdge.Tests.Commands;

/// <summary>What a command line gave, when run in this process.</summary>
internal sealed record Invocation(int Status, string Output, string Error)
{
    public static async Task<Invocation> Of(params string[] args)
    {
        using StringWriter output = new(), error = new();
        int status = await CommandRunner.RunAsync(Program.CreateRoot(), args, output, error);
        return new Invocation(status, output.ToString(), error.ToString());
    }

    public void AssertRefused(string expected)
    {
        Assert.Contains(expected, Error);
        Assert.Equal((2, ""), (Status, Output));
    }
}
