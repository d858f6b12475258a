using Microsoft.AspNetCore.Http;

namespace SolarEdge.Service.Http;

/// <summary>A request that cannot be answered. Its message gives the cause and the remedy.</summary>
internal sealed class RefusalException(int status, string message, string? parameter = null) : Exception(message)
{
    public int Status { get; } = status;

    /// <summary>The query parameter at fault.</summary>
    public string? Parameter { get; } = parameter;

    public static RefusalException NotFound(string message) => new(StatusCodes.Status404NotFound, message);

    public static RefusalException NoPlant() =>
        NotFound("This site has no plant, so only irradiance is forecast. Add [[inverter]] and [[array]] to the site file.");

    public static RefusalException Unavailable(string message) => new(StatusCodes.Status503ServiceUnavailable, message);
}
