using Microsoft.Extensions.Logging;
using SolarEdge.Forecasting;
using SolarEdge.Forecasting.Model;
using SolarEdge.Formats;
using SolarEdge.Storage;

namespace SolarEdge.Service;

/// <summary>Checks what comes in, stores it, and tells the engine. Only the forecast loop calls it.</summary>
internal sealed class Intake(Store store, TimeProvider clock, ILogger<Intake> log)
{
    public void Take(Engine engine, Measurement measurement) => store.Add(measurement, engine.Observe(measurement));

    /// <returns>The receipt for the sender, and whether the engine knows more than before.</returns>
    public (Receipt Receipt, bool IsNews) Take(Engine engine, string topic, ReadOnlyMemory<byte> payload)
    {
        Product product;
        try
        {
            // The store keeps milliseconds, and a replay must tell the engine just what it is told now.
            var arrival = DateTimeOffset.FromUnixTimeMilliseconds(clock.GetUtcNow().ToUnixTimeMilliseconds());
            product = ProductJson.Parse(payload.Span, arrival);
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
            receipt = Receipt.NotStored;
        }
        engine.Accept(product);
        return (receipt, true);
    }

    private (Receipt, bool) Refuse(string topic, string reason)
    {
        log.ProductRefused(UserText.Printable(topic), UserText.Printable(reason.TrimEnd('.')));
        return (Receipt.Refused, false);
    }
}
