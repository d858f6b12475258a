using System.Globalization;
using SolarEdge.Benchmarks.Native;

// The peers' scripts take the same files, and answer in the same form: a line of CPU seconds, then the results.
if (args is not [("regression" or "forest") and var work, var learnPath, var testPath, var answerPath, var seed])
{
    Console.Error.WriteLine("The benchmark `peers` runs this: solaredge-fits regression|forest LEARN TEST ANSWER SEED");
    return 2;
}
double[][] learn = Read(learnPath), test = Read(testPath);
double[] design = [.. learn.SelectMany(row => (double[])[1, row[1], row[2]])], outcomes = [.. learn.Select(row => row[0])];

var before = Environment.CpuUsage.TotalTime;
double[][] results = work == "forest"
    ? Fits.Forest(learn, test, ulong.Parse(seed, CultureInfo.InvariantCulture))
    : Fits.Regressions(design, outcomes);
double[] cpuS = [(Environment.CpuUsage.TotalTime - before).TotalSeconds];

File.WriteAllLines(answerPath, results.Prepend(cpuS).Select(row => string.Join(',', row)));
return 0;

static double[][] Read(string path) =>
    [.. File.ReadLines(path).Select(line => Array.ConvertAll(line.Split(','), Number))];

static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
