using System.Reflection;
using System.Xml.Linq;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace SolarEdge.Architecture.Tests;

/// <summary>The projects under src, as the compiler sees them. A file's path is relative to its project.</summary>
internal static class ProjectSources
{
    private static readonly string Root = typeof(ProjectSources).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
        .Single(entry => entry.Key == "SourceFolder").Value!;

    private static readonly string[] ImplicitUsings =
        ["System", "System.Collections.Generic", "System.IO", "System.Linq", "System.Threading", "System.Threading.Tasks"];

    private static readonly PortableExecutableReference[] Libraries =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    public static IEnumerable<string> Names =>
        Directory.GetDirectories(Root).SelectMany(folder => Directory.GetFiles(folder, "*.csproj"))
            .Select(file => Path.GetFileNameWithoutExtension(file));

    public static Compilation Read(string project)
    {
        string folder = Path.Combine(Root, project);
        var settings = XDocument.Load(Path.Combine(folder, project + ".csproj"));
        var usings = settings.Descendants("Using").Select(item => item.Attribute("Include")!.Value).Concat(ImplicitUsings);
        return Compile(
            settings.Descendants("AssemblyName").SingleOrDefault()?.Value ?? project,
            Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories).Order(StringComparer.Ordinal)
                .Select(file => (Path.GetRelativePath(folder, file), File.ReadAllText(file)))
                .Append(("", string.Concat(usings.Select(name => $"global using {name};")))));
    }

    public static Compilation Compile(string assembly, IEnumerable<(string Path, string Text)> files) => CSharpCompilation.Create(
        assembly,
        files.Select(file => CSharpSyntaxTree.ParseText(file.Text, path: file.Path)),
        Libraries.Where(library => Path.GetFileNameWithoutExtension(library.FilePath) != assembly));
}
