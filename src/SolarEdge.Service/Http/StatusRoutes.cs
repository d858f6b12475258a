using Microsoft.AspNetCore.Http;
using SolarEdge.Formats.Measurements;
using SolarEdge.Service.Status;
using SolarEdge.Storage;

namespace SolarEdge.Service.Http;

/// <summary>As <see cref="ApiRoute"/>, for an answer that may have to wait its turn at the store.</summary>
internal sealed record StatusRoute(
    string Name, string[] Parameters, Func<Query, CancellationToken, ValueTask<Reply>> AnswerAsync);

/// <summary>The routes for the operator. They read what the forecast loop published or stored, never the engine.</summary>
internal sealed class StatusRoutes(
    Site site, StatusReporter reporter, ServiceMonitor monitor, TrackRecordCache records, History history, TimeProvider clock)
    : IDisposable
{
    private const int MostMeasuredDays = 31;
    private const string Inverter = "inverter";

    /// <summary>So that many clients cannot take every core from the forecast loop.</summary>
    private readonly SemaphoreSlim _measurementsTurn = new(1);

    public StatusRoute[] All =>
    [
        new("status", [], (_, _) => new(Reply.Json(StatusJson.Write(reporter.Read())))),
        new("measurements", ["variable", Inverter, Query.From, Query.To], FromStore(AnswerMeasurementsAsync)),
        new("satellite", [], (_, _) => new(Reply.Json(SatelliteJson.Write(site, monitor.Engine.Satellite)))),
        new("record", ["variable", "days"], FromStore(AnswerRecordAsync)),
    ];

    private string UsualVariable => site.Plant is null ? Variables.Ghi : Variables.PowerKw;

    public Reply AnswerMetrics() => Reply.Of(
        StatusCodes.Status200OK, Exposition.ContentType, Metrics.Write(reporter.Read(), records.Rolling()));

    public void Dispose() => _measurementsTurn.Dispose();

    private static Func<Query, CancellationToken, ValueTask<Reply>> FromStore(
        Func<Query, CancellationToken, Task<byte[]>> read) => async (query, cancellation) =>
        {
            try
            {
                return Reply.Json(await read(query, cancellation));
            }
            catch (StoreException error)
            {
                throw RefusalException.Unavailable(error.Message);
            }
        };

    private async Task<byte[]> AnswerMeasurementsAsync(Query query, CancellationToken cancellation)
    {
        string variable = query.Choice("variable", [.. MeasuredVariables.All], UsualVariable);
        string? inverter = InverterAskedFor(query, variable);
        var now = clock.GetUtcNow();
        var to = query.Past(Query.To, now) ?? now;
        var from = query.Past(Query.From, now) ?? to.AddDays(-1);
        if (from >= to)
            throw Query.Refuse(Query.From, $"is not before the end, {Timestamp.Format(to)}. Give an earlier time.");
        if ((to - from).TotalDays > MostMeasuredDays)
            throw Query.Refuse(Query.From, $"is over {MostMeasuredDays} days before the end. For more, use `solaredge export`.");

        var start = Schedule.Floor(from, Schedule.Step);
        int count = (int)Math.Ceiling((to - start) / Schedule.Step);
        await _measurementsTurn.WaitAsync(cancellation);
        try
        {
            return StepMeans.Write(site.Id, variable, inverter, start, StepMeans.Read(history, variable, start, count, inverter));
        }
        finally
        {
            _measurementsTurn.Release();
        }
    }

    /// <summary>A mean over several inverters would be the power of none of them.</summary>
    private string? InverterAskedFor(Query query, string variable)
    {
        if (!MeasuredVariables.IsOfInverter(variable))
        {
            return query[Inverter] is null ? null : throw Query.Refuse(
                Inverter, $"goes only with the variables {Variables.InverterKw} and {Variables.InverterOutage}.");
        }
        string[] ids = [.. (site.Plant ?? throw RefusalException.NoPlant()).Inverters.Select(inverter => inverter.Id)];
        return query[Inverter] is not null
            ? query.Choice(Inverter, ids, "")
            : throw Query.Refuse(Inverter, $"is missing. Give one of: {string.Join(", ", ids)}.");
    }

    private async Task<byte[]> AnswerRecordAsync(Query query, CancellationToken cancellation)
    {
        string variable = query.Choice("variable", [Variables.PowerKw, Variables.Ghi], UsualVariable);
        int days = query.Count("days", TrackRecordCache.MostDays, TrackRecordCache.UsualDays);
        if (variable == Variables.PowerKw && site.Plant is null)
            throw RefusalException.NoPlant();
        return RecordJson.Write(site.Id, await records.GetAsync(variable, days, cancellation), monitor.Engine);
    }
}
