using System.CommandLine;
using SolarEdge.Commands;

namespace SolarEdge;

internal static class Program
{
    public static RootCommand CreateRoot() => new RootCommand("Probabilistic solar forecasts, made on the plant's own gateway.")
    {
        DemoCommand.Create(),
        RunCommand.Create(),
        FeedCommand.Create(TimeProvider.System),
        InitCommand.Create(),
        CheckCommand.Create(TimeProvider.System, new(), new()),
        StatusCommand.Create(),
        ForecastCommand.Create(TimeProvider.System),
        ImportCommand.Create(TimeProvider.System),
        ExportCommand.Create(),
        BackupCommand.Create(),
        BacktestCommand.Create(),
        VerifyCommand.Create(),
        QcCommand.Create(),
        SatelliteCommand.Create(),
        PlantCommand.Create(),
        BatteryCommand.Create(),
        FitPriorCommand.Create(),
    }.WithExamples(
        ("Watch the service at work on simulated data", "solaredge demo"),
        ("Describe a plant", "solaredge init --id north-field --latitude 48.713 --longitude 2.208 --dc-kw 620"),
        ("Forecast for it", "solaredge run --site site.toml"),
        ("See a command's options and examples", "solaredge backtest --help"));

    private static Task<int> Main(string[] args) => CommandRunner.RunAsync(CreateRoot(), args, Console.Out, Console.Error);
}
