using System.Reflection;
using Xunit.Sdk;
using Xunit.v3;

namespace SolarEdge.Compatibility.Tests.Fixtures;

/// <summary>Gives a theory each version that has a folder in Releases.</summary>
internal sealed class EveryReleaseAttribute : DataAttribute
{
    public override ValueTask<IReadOnlyCollection<ITheoryDataRow>> GetData(
        MethodInfo testMethod, DisposalTracker disposalTracker) =>
        new([.. Release.Versions.Select(version => new TheoryDataRow<string>(version))]);

    public override bool SupportsDiscoveryEnumeration() => true;
}
