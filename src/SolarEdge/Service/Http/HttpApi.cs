using System.Globalization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using SolarEdge.Formats;
using SolarEdge.Service.Status;

namespace SolarEdge.Service.Http;

/// <summary>The HTTP routes. They only read, and never wait for the forecast loop.</summary>
internal static class HttpApi
{
    private const string Prefix = "/api/v1/";

    /// <summary>The folder api/ is embedded under this name.</summary>
    private const string Documents = "api/";

    private static readonly string[] ReadMethods = [HttpMethods.Get, HttpMethods.Head];

    public static void Map(IEndpointRouteBuilder routes, ForecastBoard board, TimeProvider clock)
    {
        Get("/healthz", _ => board.Latest is { } posted && posted.IsHealthy(clock)
            ? Reply.Text(StatusCodes.Status200OK, "ok")
            : Reply.Text(
                StatusCodes.Status503ServiceUnavailable, string.Create(
                    CultureInfo.InvariantCulture, $"no forecast in the last {ForecastHealth.Overdue.TotalMinutes} minutes")));

        Get(Prefix + "forecast", _ => board.Latest is { } posted
            ? Reply.Json(posted.Message)
            : Reply.Text(StatusCodes.Status503ServiceUnavailable, "no forecast has been issued"));

        var derived = routes.ServiceProvider.GetRequiredService<ControllerRoutes>().All;
        foreach (var route in derived)
            Get(Prefix + route.Name, request => route.Answer(new Query(request.QueryString.Value, route.Parameters)));

        var status = routes.ServiceProvider.GetRequiredService<StatusRoutes>();
        Get("/metrics", _ => status.AnswerMetrics());
        foreach (var route in status.All)
        {
            GetLater(Prefix + route.Name, request =>
                route.AnswerAsync(new Query(request.QueryString.Value, route.Parameters), request.HttpContext.RequestAborted));
        }

        Get(Prefix + "openapi.json", _ => Document("openapi.json"));
        Get(Prefix + "schemas/{name}", request => Document($"schemas/{request.RouteValues["name"]}"));

        string[] names =
            ["forecast", .. derived.Select(route => route.Name), .. status.All.Select(route => route.Name), "openapi.json"];
        Get(Prefix + "{**unknown}", request => throw RefusalException.NotFound(
            $"There is no such route. {UserText.Suggest($"{request.RouteValues["unknown"]}", names)}"));

        void Get(string pattern, Func<HttpRequest, Reply> answer) => GetLater(pattern, request => new(answer(request)));

        void GetLater(string pattern, Func<HttpRequest, ValueTask<Reply>> answer) => routes.MapMethods(
            pattern, ReadMethods, async context => await (await AttemptAsync(answer, context.Request)).SendAsync(context));
    }

    private static async ValueTask<Reply> AttemptAsync(Func<HttpRequest, ValueTask<Reply>> answer, HttpRequest request)
    {
        try
        {
            return await answer(request);
        }
        catch (RefusalException refusal)
        {
            return Reply.Problem(refusal);
        }
    }

    private static Reply Document(string path)
    {
        var assembly = typeof(HttpApi).Assembly;
        if (!assembly.GetManifestResourceNames().Contains(Documents + path))
            throw RefusalException.NotFound($"There is no such schema. {Prefix}openapi.json links to them all.");
        return Reply.Json(async (output, cancellation) =>
        {
            await using var document = assembly.GetManifestResourceStream(Documents + path)!;
            await document.CopyToAsync(output, cancellation);
        });
    }
}
