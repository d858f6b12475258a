using System.Collections.Concurrent;
using System.Net;
using System.Text;

namespace SolarEdge.Testing;

/// <summary>A web server on loopback that answers as the test says, and notes what it is asked.</summary>
public sealed class LoopbackWeb : IDisposable
{
    private readonly HttpListener _listener = new();

    public LoopbackWeb(Func<Uri, Reply?> answer)
    {
        Answer = answer;
        _listener.Prefixes.Add($"{Url}/");
        _listener.Start();
        _ = Task.Run(ServeAsync);
    }

    public string Url { get; } = $"http://127.0.0.1:{FreePort.Next()}";

    /// <summary>Null leaves a request unanswered.</summary>
    public Func<Uri, Reply?> Answer { get; set; }

    public ConcurrentQueue<Uri> Requests { get; } = new();

    public string? LastAuthorization { get; private set; }

    public void Dispose() => _listener.Abort();

    private async Task ServeAsync()
    {
        while (_listener.IsListening)
        {
            try
            {
                var context = await _listener.GetContextAsync();
                LastAuthorization = context.Request.Headers["Authorization"];
                Requests.Enqueue(context.Request.Url!);
                if (Answer(context.Request.Url!) is not { } reply)
                    continue;
                context.Response.StatusCode = reply.Status;
                if (reply.Header is { } header)
                    context.Response.Headers.Add(header);
                context.Response.Close(reply.Bytes ?? Encoding.UTF8.GetBytes(reply.Body), willBlock: true);
            }
            catch (Exception error) when (error is HttpListenerException or IOException or ObjectDisposedException)
            {
                // The client hung up, or the test is over.
            }
        }
    }

    /// <param name="Header">As in "Retry-After: 60".</param>
    public sealed record Reply(string Body, int Status = 200, string? Header = null)
    {
        /// <summary>Sent in place of the body.</summary>
        public byte[]? Bytes { get; init; }
    }
}
