using SolarEdge.Forecasting;
using SolarEdge.Service.Mqtt;
using SolarEdge.Service.Persistence;
using SolarEdge.Storage;

namespace SolarEdge.Service.Loop;

/// <summary>Checks what comes in, stores it, and tells the engine. Only the forecast loop calls it.</summary>
internal sealed class Intake(StoreWriter writer, ClockGuard clock, ILogger<Intake> log, ServiceMonitor? monitor = null)
{
    /// <summary>The products that could not be stored since the store last worked, repeats included.</summary>
    private long _unstored;

    public void Take(Engine engine, IReadOnlyList<Measurement> minute)
    {
        if (minute.Count == 0 || !clock.IsTrusted)
            return;
        if (!minute.All(row => clock.Admits(row.Interval)))
        {
            log.MinuteMisdated();
            return;
        }
        MeasurementFact[] facts = [.. minute.Select(row => new MeasurementFact(row, Observe(engine, row)))];
        monitor?.Sensors.NoteChecks(facts);
        writer.Add(facts);
    }

    /// <summary>Takes one of the products that waited for the clock, as if it came now.</summary>
    /// <returns>Whether one was dealt with.</returns>
    public bool TakeUndated(Engine engine)
    {
        if (!clock.IsTrusted)
            return false;
        var dueBy = clock.IsBeyondDoubt ? DateTimeOffset.MaxValue : clock.Now;
        if (writer.UseIfWell(store => store.Undated.First(dueBy)) is not var (id, source, message)
            || Keep(engine, source, message).Receipt == Receipt.NotStored)
        {
            return false;
        }
        return writer.UseIfWell(store => store.Undated.Remove(id));
    }

    /// <returns>The receipt for the sender, and whether the engine knows more than before.</returns>
    public (Receipt Receipt, bool IsNews) Take(Engine engine, string topic, ReadOnlyMemory<byte> payload)
    {
        if (!writer.IsFailing)
            _unstored = 0;
        var (receipt, isNews) = Keep(engine, topic, payload);
        // Under a clock in doubt no product is used, so a newer one has no claim to get through.
        if (receipt != Receipt.NotStored || !writer.IsFailing || !clock.IsTrusted || ++_unstored <= Inbox.MostLeftWithSenders)
            return (receipt, isNews);
        return (Receipt.Released, isNews);
    }

    private (Receipt Receipt, bool IsNews) Keep(Engine engine, string topic, ReadOnlyMemory<byte> payload)
    {
        var arrival = clock.Now;
        try
        {
            return Admit(engine, topic, payload, arrival);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            log.InternalFault(error);
            monitor?.NoteFault();
            return (SetAside(topic, payload, arrival), false);
        }
    }

    /// <summary>A value that trips a fault of ours is stored all the same.</summary>
    private FailedChecks Observe(Engine engine, Measurement row)
    {
        try
        {
            return engine.Observe(row);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            log.InternalFault(error);
            monitor?.NoteFault();
            return FailedChecks.Unchecked;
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
            if (!clock.IsTrusted)
                return Postpone(topic, payload, DateTimeOffset.UnixEpoch);
            writer.Use(store => store.AddUnchecked(source, payload, arrival));
            log.ProductSetAside(UserText.Printable(source));
            return Receipt.Stored;
        }
        catch (StoreException)
        {
            return Receipt.NotStored;
        }
    }

    /// <summary>Keeps a message until the clock can date it. A refusal would lose it to our own wrong clock.</summary>
    private Receipt Postpone(string topic, ReadOnlyMemory<byte> payload, DateTimeOffset due)
    {
        string source = Topics.SourceOf(topic);
        try
        {
            if (!writer.Use(store => store.Undated.Add(source, payload, due)))
            {
                log.TooManyUndated(UserText.Printable(source));
                return Receipt.NotStored;
            }
        }
        catch (StoreException)
        {
            return Receipt.NotStored;
        }
        log.ProductUndated(UserText.Printable(source));
        if (clock.IsTrusted)
        {
            monitor?.Problems.Raise(
                new("product_ahead", null, Severity.Warning, "A product is dated in this gateway's future, so it waits unused.",
                    "Check the clocks of this gateway and of the sender."),
                TimeSpan.FromDays(1));
        }
        return Receipt.Stored;
    }

    private (Receipt, bool) Admit(Engine engine, string topic, ReadOnlyMemory<byte> payload, DateTimeOffset arrival)
    {
        Product product;
        string? strays;
        try
        {
            // Rounding comes before the checks, so that what passes now also passes in a replay. A map is rounded by its peak,
            // which must not be a fill value.
            product = Store.AsStored(engine.WithoutStrays(ProductJson.Parse(payload.Span, arrival), out strays));
        }
        catch (InputException error)
        {
            return Refuse(topic, error.Message);
        }
        var due = Engine.EarliestArrival(product);
        if (!clock.IsTrusted || (due > arrival && !clock.IsBeyondDoubt))
            return (Postpone(topic, payload, due), false);
        if (engine.Check(product) is { } reason)
            return Refuse(topic, reason);

        string source = UserText.Printable(product.Source);
        var receipt = Receipt.Stored;
        try
        {
            if (!writer.Use(store => store.Add(product)))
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
            writer.Defer(product);
            receipt = Receipt.NotStored;
        }
        if (strays is not null)
            log.StraysLeftOut(source, UserText.Printable(strays));
        engine.Accept(product);
        monitor?.NoteProduct(Topics.SourceOf(topic), refusal: null);
        return (receipt, true);
    }

    private (Receipt, bool) Refuse(string topic, string reason)
    {
        log.ProductRefused(UserText.Printable(topic), UserText.Printable(reason.TrimEnd('.')));
        monitor?.NoteProduct(Topics.SourceOf(topic), reason);
        return (Receipt.Refused, false);
    }
}
