using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace SolarEdge.Architecture.Tests;

/// <summary>Finds uses of a later folder. It goes by the declaring file, since a public type keeps its namespace.</summary>
internal static class FolderOrder
{
    public static IEnumerable<string> Breaches(Compilation project, string[] order)
    {
        var places = project.SyntaxTrees.Where(file => file.FilePath != "")
            .ToDictionary(file => file, file => PlaceOf(file.FilePath, order));
        foreach (var file in places.Keys.Where(file => places[file] < 0))
            yield return $"{file.FilePath} is in no listed folder.";
        foreach (string folder in order.Where((_, place) => !places.ContainsValue(place)))
            yield return $"{folder} is listed, but holds no source.";

        foreach (var (file, place) in places.Where(entry => entry.Value >= 0))
        {
            // Binding is slow, so it is spent only on the names that a later folder declares.
            var suspects = places.Where(other => other.Value > place).SelectMany(other => NamesIn(other.Key)).ToHashSet();
            var breaches =
                from type in TypesUsed(project.GetSemanticModel(file), suspects)
                let declared = type.DeclaringSyntaxReferences.Max(part => (int?)places.GetValueOrDefault(part.SyntaxTree, -1))
                where declared > place
                select $"{file.FilePath} uses {type.Name}, but {order[place]} comes before {order[declared.Value]}.";
            foreach (string breach in breaches.Distinct())
                yield return breach;
        }
    }

    private static int PlaceOf(string path, string[] order)
    {
        string folder = Path.GetDirectoryName(path)!;
        while (!order.Contains(folder) && folder.Contains('/'))
            folder = Path.GetDirectoryName(folder)!;
        return Array.IndexOf(order, folder == "" ? "." : folder);
    }

    /// <summary>Types, and the methods that can be called without naming their type.</summary>
    private static IEnumerable<string> NamesIn(SyntaxTree file) => file.GetRoot()
        .DescendantNodes(node => node is CompilationUnitSyntax or BaseNamespaceDeclarationSyntax or TypeDeclarationSyntax)
        .SelectMany(node => (string[])(node switch
        {
            BaseTypeDeclarationSyntax { Identifier.Text: var name } => [name, name.Replace("Attribute", "")],
            DelegateDeclarationSyntax type => [type.Identifier.Text],
            MethodDeclarationSyntax method when method.Modifiers.Any(word => word.Text == "static") => [method.Identifier.Text],
            _ => [],
        }));

    private static IEnumerable<INamedTypeSymbol> TypesUsed(SemanticModel model, HashSet<string> names) =>
        from name in model.SyntaxTree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
        where names.Contains(name.Identifier.Text)
        let meaning = model.GetSymbolInfo(name)
        from symbol in meaning.Symbol is { } certain ? [certain] : meaning.CandidateSymbols
        let type = symbol as INamedTypeSymbol ?? (symbol as IMethodSymbol)?.ContainingType
        where type is not null
        select type;
}
