using Microsoft.Extensions.Logging;
using SolarEdge.Forecasting;
using SolarEdge.Forecasting.Model;
using SolarEdge.Formats;
using SolarEdge.Service.Mqtt;
using SolarEdge.Service.Status;
using SolarEdge.Storage;

namespace SolarEdge.Service;

/// <summary>Checks what comes in, stores it, and tells the engine. Only the forecast loop calls it.</summary>
internal sealed class Intake(Store store, TimeProvider clock, ILogger<Intake> log, Vitals? vitals = null)
{
    private readonly BootClockGuard _bootClock = new(store.History, clock, log);

    public void Take(Engine engine, IReadOnlyList<Measurement> minute)
    {
        if (minute.Count == 0)
            return;
        bool isDated = _bootClock.Admits(minute[0].Interval);
        vitals?.NoteClock(isBehind: !isDated);
        if (!isDated)
            return;
        MeasurementFact[] facts = [.. minute.Select(row => new MeasurementFact(row, engine.Observe(row)))];
        vitals?.Sensors.NoteChecks(facts);
        store.AddTogether(facts);
    }

    /// <returns>The receipt for the sender, and whether the engine knows more than before.</returns>
    public (Receipt Receipt, bool IsNews) Take(Engine engine, string topic, ReadOnlyMemory<byte> payload)
    {
        // The store keeps milliseconds, and a replay must tell the engine just what it is told now.
        var arrival = DateTimeOffset.FromUnixTimeMilliseconds(clock.GetUtcNow().ToUnixTimeMilliseconds());
        try
        {
            return Admit(engine, topic, payload, arrival);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            log.InternalFault(error);
            vitals?.NoteFault();
            return (SetAside(topic, payload, arrival), false);
        }
    }

    /// <summary>
    /// A message that trips a fault of ours would do so each time that it was sent, and hold up those behind it. So it is
    /// kept as it came, for a mended version to read, and acknowledged.
    /// </summary>
    private Receipt SetAside(string topic, ReadOnlyMemory<byte> payload, DateTimeOffset arrival)
    {
        string source = Topics.SourceOf(topic);
        try
        {
            store.AddUnchecked(source, payload, arrival);
            log.ProductSetAside(UserText.Printable(source));
            return Receipt.Stored;
        }
        catch (StoreException error)
        {
            log.StoreFailed(error.Message);
            vitals?.NoteStore(error.Message);
            return Receipt.NotStored;
        }
    }

    private (Receipt, bool) Admit(Engine engine, string topic, ReadOnlyMemory<byte> payload, DateTimeOffset arrival)
    {
        Product product;
        try
        {
            // Rounding comes before the checks, so that what passes now also passes in a replay.
            product = Store.AsStored(ProductJson.Parse(payload.Span, arrival));
        }
        catch (InputException error)
        {
            return Refuse(topic, error.Message);
        }
        if (engine.Check(product) is { } reason)
            return Refuse(topic, reason);

        string source = UserText.Printable(product.Source);
        var receipt = Receipt.Stored;
        try
        {
            if (!store.Add(product))
            {
                log.ProductRepeated(source);
                return (Receipt.Stored, false);
            }
            log.ProductStored(source, payload.Length);
        }
        catch (InputException error)
        {
            return Refuse(topic, error.Message);
        }
        catch (StoreException error)
        {
            log.ProductNotStored(source, error.Message);
            vitals?.NoteStore(error.Message);
            receipt = Receipt.NotStored;
        }
        engine.Accept(product);
        vitals?.NoteProduct(Topics.SourceOf(topic), refusal: null);
        return (receipt, true);
    }

    private (Receipt, bool) Refuse(string topic, string reason)
    {
        log.ProductRefused(UserText.Printable(topic), UserText.Printable(reason.TrimEnd('.')));
        vitals?.NoteProduct(Topics.SourceOf(topic), reason);
        return (Receipt.Refused, false);
    }
}
