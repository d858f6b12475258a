using Spectre.Console;

namespace SolarEdge.Views.Terminal;

internal static class ProgressBar
{
    /// <summary>Does the work, with a bar on standard error if that is wanted and it is a terminal.</summary>
    /// <param name="work">Given a function to tell of the fraction done.</param>
    public static void Show(string title, bool wanted, Action<Action<double>> work)
    {
        if (!wanted || Console.IsErrorRedirected || Environment.GetEnvironmentVariable("TERM") is null or "" or "dumb")
        {
            work(_ => { });
            return;
        }
        // Left to itself, Spectre judges by standard input and output, which may well be redirected.
        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(Console.Error),
            Ansi = AnsiSupport.Yes,
            Interactive = InteractionSupport.Yes,
        });
        console.Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new ElapsedTimeColumn())
            .Start(context =>
            {
                var task = context.AddTask(Markup.Escape(title), maxValue: 1);
                double shown = 0;
                work(fraction =>
                {
                    if (fraction - shown >= 0.002)
                        task.Value = shown = fraction;
                });
            });
    }
}
