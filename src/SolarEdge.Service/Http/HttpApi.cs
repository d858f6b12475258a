using Microsoft.AspNetCore.Http;
using SolarEdge.Service.Dashboard;

namespace SolarEdge.Service.Http;

/// <summary>The HTTP routes. They only read, and never wait for the forecast loop.</summary>
internal sealed class HttpApi
{
    private const string Prefix = "/api/v1/";

    /// <summary>The folder api/ is embedded under this name.</summary>
    private const string Documents = "api/";

    /// <summary>As the last part of a route, it stands for the rest of the path.</summary>
    private const string Name = "{name}";

    private readonly Dictionary<string, RequestDelegate> _routes = new(StringComparer.OrdinalIgnoreCase);

    public HttpApi(LatestForecast forecasts, ControllerRoutes controllers, StatusRoutes status, TimeProvider clock)
    {
        _routes["/"] = DashboardFiles.SendPageAsync;
        _routes[$"/{DashboardFiles.Folder}{Name}"] = context => DashboardFiles.SendFileAsync(context, After(context, 1));
        Add("/metrics", _ => status.AnswerMetrics());
        Add("/healthz", _ => ForecastHealth.Fault(forecasts.Latest, clock) is { } fault
            ? Reply.Text(StatusCodes.Status503ServiceUnavailable, fault)
            : Reply.Text(StatusCodes.Status200OK, "ok"));

        Add(Prefix + "forecast", _ => forecasts.Latest is { } latest
            ? Reply.Json(latest.Message)
            : Reply.Text(StatusCodes.Status503ServiceUnavailable, "no forecast has been issued"));
        foreach (var route in controllers.All)
            Add(Prefix + route.Name, context => route.Answer(new Query(context.Request.QueryString.Value, route.Parameters)));
        foreach (var route in status.All)
        {
            _routes[Prefix + route.Name] = async context =>
            {
                var query = new Query(context.Request.QueryString.Value, route.Parameters);
                await (await route.AnswerAsync(query, context.RequestAborted)).SendAsync(context);
            };
        }
        Add(Prefix + "openapi.json", _ => Document("openapi.json"));
        Add(Prefix + "schemas/" + Name, context => Document($"schemas/{After(context, 3)}"));

        void Add(string path, Func<HttpContext, Reply> answer) => _routes[path] = context => answer(context).SendAsync(context);
    }

    public IEnumerable<string> Routes => _routes.Keys;

    public async Task AnswerAsync(HttpContext context)
    {
        try
        {
            await Find(context.Request.Path.Value ?? "/")(context);
        }
        catch (RefusalException refusal)
        {
            await Reply.Problem(refusal).SendAsync(context);
        }
    }

    private RequestDelegate Find(string path)
    {
        if (_routes.TryGetValue(path is [_, .., '/'] ? path[..^1] : path, out var exact))
            return exact;
        foreach (var (route, answer) in _routes)
        {
            bool isFolder = route.EndsWith(Name, StringComparison.Ordinal);
            if (isFolder && path.StartsWith(route[..^Name.Length], StringComparison.OrdinalIgnoreCase))
                return answer;
        }
        var names = Routes.Where(route => route.StartsWith(Prefix, StringComparison.Ordinal) && route[^1] != '}');
        throw RefusalException.NotFound(path.StartsWith(Prefix, StringComparison.OrdinalIgnoreCase)
            ? $"There is no such route. {UserText.Suggest(path[Prefix.Length..], [.. names.Select(n => n[Prefix.Length..])])}"
            : $"There is no such page. The dashboard is at /, and {Prefix}openapi.json lists the routes.");
    }

    /// <summary>What follows a path's first folders.</summary>
    private static string After(HttpContext context, int folders) => context.Request.Path.Value!.Split('/', folders + 2)[^1];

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
