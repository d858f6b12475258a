using System.Collections.Concurrent;
using System.Net;
using System.Text;

namespace SolarEdge.Testing;

/// <summary>A web server on loopback that answers as the test says, and notes what it is asked.</summary>
public sealed class LoopbackWeb : IDisposable
{
    private const int Tries = 10;

    private readonly HttpListener _listener;

    public LoopbackWeb(Func<Uri, Reply?> answer)
    {
        Answer = answer;
        (_listener, Url) = Listen();
        _ = Task.Run(ServeAsync);
    }

    public string Url { get; }

    /// <summary>Null leaves a request unanswered.</summary>
    public Func<Uri, Reply?> Answer { get; set; }

    public ConcurrentQueue<Uri> Requests { get; } = new();

    public string? LastAuthorization { get; private set; }

    public void Dispose() => _listener.Abort();

    /// <summary>Any outgoing connection may take a free port before the listener does.</summary>
    private static (HttpListener, string Url) Listen()
    {
        for (int tries = 1; ; tries++)
        {
            string url = $"http://127.0.0.1:{FreePort.Next()}";
            var listener = new HttpListener { Prefixes = { $"{url}/" } };
            try
            {
                listener.Start();
                return (listener, url);
            }
            catch (HttpListenerException) when (tries < Tries)
            {
                // A listener that fails to start has closed itself.
            }
        }
    }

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
