using System.CommandLine;
using System.ComponentModel;
using SolarEdge.Benchmarks;
using SolarEdge.Benchmarks.Studies;
using SolarEdge.Storage;
using SolarEdge.Testing;

var executable = new Argument<FileInfo?>("executable")
{
    Description = "The solaredge to measure. Without one, only the store is written.",
    Arity = ArgumentArity.ZeroOrOne,
};
var store = new Option<DirectoryInfo?>("--store") { Description = "Keeps the simulated store here, for later runs." };
var years = new Option<double>("--years") { Description = "The history of a new store.", DefaultValueFactory = _ => 5 };
years.Validators.Add(result =>
{
    // With three days or less, the service has no older history to rebuild from.
    if (result.GetValueOrDefault<double>() is not (>= 0.02 and <= 30))
        result.AddError("--years must be from 0.02 to 30.");
});

var command = new RootCommand("Measures solaredge against its budgets on a simulated store. Exits 1 if one is exceeded.")
{
    executable, store, years,
};
command.SetAction(async (parsed, _) =>
{
    try
    {
        using var scratch = new ScratchFolder();
        string? path = parsed.GetValue(executable)?.FullName;
        var benchmark = new Benchmark(path ?? "", parsed.GetValue(store)?.FullName ?? scratch.Root, TimeProvider.System);
        double days = benchmark.Prepare(parsed.GetValue(years));
        return path is null || await benchmark.RunAsync(days) ? 0 : 1;
    }
    catch (Exception error) when (error is IOException or StoreException or TimeoutException or Win32Exception)
    {
        Console.Error.WriteLine(error.Message);
        return 2;
    }
});
StudyCommands.AddTo(command);
return await command.Parse(args).InvokeAsync();
