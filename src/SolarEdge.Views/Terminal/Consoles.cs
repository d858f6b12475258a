using Spectre.Console;

namespace SolarEdge.Views.Terminal;

internal static class Consoles
{
    private const int FileWidth = 100;

    /// <summary>The terminal if <paramref name="output"/> goes to one, and else plain text without escape codes.</summary>
    public static IAnsiConsole For(TextWriter output)
    {
        if (output == Console.Out && !Console.IsOutputRedirected)
            return AnsiConsole.Console;
        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(output),
            Ansi = AnsiSupport.No,
            ColorSystem = ColorSystemSupport.NoColors,
            Interactive = InteractionSupport.No,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        console.Profile.Width = FileWidth;
        return console;
    }
}
