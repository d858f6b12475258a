using System.Diagnostics;
using Xunit;

namespace SolarEdge.Testing;

/// <summary>Waits for something that another thread or process brings about.</summary>
public static class Eventually
{
    // Longer than a sensor's minute on a busy machine; a passing test never waits it out.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(180);

    public static Task TrueAsync(Func<bool> condition, Func<string> failure) =>
        TrueAsync(() => Task.FromResult(condition()), failure);

    public static async Task TrueAsync(Func<Task<bool>> condition, Func<string> failure)
    {
        for (var waited = Stopwatch.StartNew(); !await condition(); await Task.Delay(20))
        {
            if (waited.Elapsed > Patience)
                Assert.Fail(failure());
        }
    }
}
