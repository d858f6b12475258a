using System.Buffers;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using SolarEdge.Service.State;
using SolarEdge.Tests.Commands;
using static SolarEdge.Service.Tests.Controllers.ControllerSite;

namespace SolarEdge.Service.Tests.Status;

/// <summary>A gateway, and the ways to drive it and to read its status.</summary>
public abstract class StatusTestBase : IAsyncDisposable
{
    private protected TestGateway Running { get; } = new();

    private protected ScratchFolder Folder { get; } = new();

    private protected static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public async ValueTask DisposeAsync()
    {
        await Running.DisposeAsync();
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static string[] Kinds(JsonNode status) =>
        [.. status["problems"]!.AsArray().Select(item => item!["kind"].Text())];

    private protected static string[] Messages(JsonNode status) =>
        [.. status["problems"]!.AsArray().Select(item => item!["message"].Text())];

    private protected T Service<T>() where T : notnull => Running.Host.Services.GetRequiredService<T>();

    private protected Task<Receipt> DeliverAsync(string source, string message) => Service<Inbox>()
        .DeliverAsync($"solaredge/field/products/{source}", new ReadOnlySequence<byte>(Encoding.UTF8.GetBytes(message)));

    private protected async Task AdvanceAsync(TimeSpan time)
    {
        Running.Clock.Advance(time);
        await Running.WaitUntilAsync(() => Running.Latest.Issued == Running.Clock.GetUtcNow());
    }

    private protected async Task<JsonNode> StatusWhenAsync(Func<JsonNode, bool> isWanted, TimeSpan pace = default)
    {
        JsonNode status = null!;
        await Eventually.TrueAsync(
            async () =>
            {
                // On a busy machine, the clock must not leave the forecast loop behind.
                if (Running.Clock.GetUtcNow() - Running.Latest.Issued < 2 * Schedule.Period)
                    Running.Clock.Advance(pace);
                return isWanted(status = await Running.GetAsync("status"));
            },
            () => $"It never came about: {status}");
        return status;
    }

    private protected string SiteFileFor(string id, int port, string keys = "") =>
        Folder.Write("site.toml", Toml($"[http]\nlisten = \"127.0.0.1:{port}\"\n{keys}", id: id));

    private protected Task<Invocation> RunCommandAsync(params string[] options) =>
        Invocation.Of(["status", "--site", SiteFileFor("field", Gateway.HttpAddress(Running.Host).Port), .. options]);
}
