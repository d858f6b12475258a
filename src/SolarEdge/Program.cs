using System.CommandLine;

var root = new RootCommand("Probabilistic solar forecasts, made on the plant's own gateway.");
return await root.Parse(args).InvokeAsync();
