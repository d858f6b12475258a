using System.CommandLine;
using SolarEdge.Views.Reports;

namespace SolarEdge.Commands;

/// <summary>`--report`, as the commands share it.</summary>
internal static class ReportOption
{
    public static Option<string> Create() => CommonOptions.Checked<string>(
        "--report", "FILE.html", "Also write a page with charts, which needs no other file.",
        text => (text, text is "" or "-" ? "Give a file's path, such as report.html." : null));

    /// <summary>Opens the file before the work is done, so that a wrong path does not cost a long run.</summary>
    /// <param name="others">The command's other files, which must not be replaced.</param>
    public static void Write(string path, string?[] others, Func<Page> work) =>
        OutputFile.Write(path, TextWriter.Null, others, output => work().WriteTo(output), "--report");
}
