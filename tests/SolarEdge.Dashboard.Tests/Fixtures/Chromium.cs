using Microsoft.Playwright;
using SolarEdge.Dashboard.Tests.Fixtures;
using static Microsoft.Playwright.Assertions;

[assembly: AssemblyFixture(typeof(Chromium))]
[assembly: AssemblyFixture(typeof(SimulatedSite))]

namespace SolarEdge.Dashboard.Tests.Fixtures;

/// <summary>The Chromium on PATH, started once for all tests.</summary>
public sealed class Chromium : IAsyncLifetime
{
    /// <summary>Long enough for a busy machine; a passing test never waits it out.</summary>
    public const int PatienceMs = 60_000;

    private IPlaywright _playwright = null!;

    public IBrowser Browser { get; private set; } = null!;

    public async ValueTask InitializeAsync()
    {
        string program = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, "chromium")).FirstOrDefault(File.Exists)
            ?? throw new InvalidOperationException("There is no chromium on PATH. tests/run installs it.");
        SetDefaultExpectTimeout(PatienceMs);
        _playwright = await Playwright.CreateAsync();
        Browser = await _playwright.Chromium.LaunchAsync(new()
        {
            ExecutablePath = program,
            Args =
            [
                "--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic",
                "--disable-gpu", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
            ],
        });
    }

    public async ValueTask DisposeAsync()
    {
        await Browser.DisposeAsync();
        _playwright.Dispose();
    }
}
