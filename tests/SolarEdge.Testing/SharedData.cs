using Xunit;

namespace SolarEdge.Testing;

/// <summary>Real data that the repository may not hold, read from the folder named by SOLAREDGE_SHARED.</summary>
public static class SharedData
{
    /// <summary>The full path of a file or folder in it. Skips the calling test when the variable is unset.</summary>
    public static string PathOf(string relativePath)
    {
        string? root = Environment.GetEnvironmentVariable("SOLAREDGE_SHARED");
        if (string.IsNullOrEmpty(root))
            Assert.Skip($"Needs real data: set SOLAREDGE_SHARED to the folder that holds {relativePath}.");
        return Path.GetFullPath(Path.Combine(root, relativePath));
    }
}
