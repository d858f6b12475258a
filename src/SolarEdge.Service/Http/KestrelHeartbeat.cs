using System.Reflection;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace SolarEdge.Service.Http;

/// <summary>
/// Kestrel wakes every second to look for connections that have timed out, which takes a quarter of the gateway's CPU budget.
/// It has no setting for that, so its private field is set. Timeouts are then up to one period early or late, the Date header
/// is up to one period old, and a client that reads too slowly is borne five times as long.
/// </summary>
internal static class KestrelHeartbeat
{
    private const string Core = "Microsoft.AspNetCore.Server.Kestrel.Core";
    private const BindingFlags Members = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    private static readonly TimeSpan Period = TimeSpan.FromSeconds(5);

    /// <summary>A Kestrel that is built otherwise keeps its own period and works as well; an end-to-end test tells.</summary>
    public static void Slow(KestrelServer server)
    {
        // The names are constants so that the AOT compiler keeps these members.
        object? inner = Read(server, typeof(KestrelServer).GetField("_innerKestrelServer", Members));
        object? context = Read(
            inner, Type.GetType($"{Core}.KestrelServerImpl, {Core}")?.GetField("<ServiceContext>k__BackingField", Members));
        object? heartbeat = Read(
            context, Type.GetType($"{Core}.Internal.ServiceContext, {Core}")?.GetField("<Heartbeat>k__BackingField", Members));
        var period = Type.GetType($"{Core}.Internal.Infrastructure.Heartbeat, {Core}")?.GetField("_interval", Members);
        if (Read(heartbeat, period) is TimeSpan)
            period!.SetValue(heartbeat, Period);
    }

    private static object? Read(object? owner, FieldInfo? field) =>
        field?.DeclaringType?.IsInstanceOfType(owner) == true ? field.GetValue(owner) : null;
}
