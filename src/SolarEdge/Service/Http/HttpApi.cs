using System.Globalization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace SolarEdge.Service.Http;

/// <summary>The HTTP routes. They only read, and never wait for the forecast loop.</summary>
internal static class HttpApi
{
    private static readonly string[] ReadMethods = [HttpMethods.Get, HttpMethods.Head];

    /// <summary>Three forecasts missed in a row.</summary>
    private static readonly TimeSpan Overdue = 3 * Schedule.Period;

    public static void Map(IEndpointRouteBuilder routes, ForecastBoard board, TimeProvider clock)
    {
        routes.MapMethods("/api/v1/forecast", ReadMethods, context => board.Latest is { } posted
            ? SendAsync(context, StatusCodes.Status200OK, "application/json", posted.Message)
            : SendTextAsync(context, StatusCodes.Status503ServiceUnavailable, "no forecast has been issued"));

        routes.MapMethods("/healthz", ReadMethods, context =>
            board.Latest is { } posted && clock.GetElapsedTime(posted.Timestamp) <= Overdue
                ? SendTextAsync(context, StatusCodes.Status200OK, "ok")
                : SendTextAsync(context, StatusCodes.Status503ServiceUnavailable,
                    string.Create(CultureInfo.InvariantCulture, $"no forecast in the last {Overdue.TotalMinutes} minutes")));
    }

    private static Task SendTextAsync(HttpContext context, int status, string text) =>
        SendAsync(context, status, "text/plain; charset=utf-8", System.Text.Encoding.UTF8.GetBytes(text + "\n"));

    private static Task SendAsync(HttpContext context, int status, string contentType, byte[] body)
    {
        var response = context.Response;
        (response.StatusCode, response.ContentType, response.ContentLength) = (status, contentType, body.Length);
        response.Headers.CacheControl = "no-cache";
        response.Headers.XContentTypeOptions = "nosniff";
        return response.Body.WriteAsync(body, context.RequestAborted).AsTask();
    }
}
