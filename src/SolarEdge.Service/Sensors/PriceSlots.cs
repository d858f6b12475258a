using System.Text.Json;

namespace SolarEdge.Service.Sensors;

internal readonly record struct PriceSlot(DateTimeOffset Start, DateTimeOffset End, double Price);

/// <summary>Prices by time, in order and without overlaps. There may be gaps.</summary>
internal sealed class PriceSlots(PriceSlot[] slots)
{
    public static readonly PriceSlots None = new([]);

    /// <summary>Over a week of five-minute prices.</summary>
    private const int MostSlots = 2048;

    private PriceSlot[] Slots => slots;

    /// <summary>Reads the list that evcc uses for tariffs: [{"start": time, "end": time, "value": price}].</summary>
    /// <param name="calibrate">Gives a price in the site's unit, or null for a value that means none.</param>
    /// <exception cref="FormatException">Its message gives the cause and the remedy.</exception>
    public static PriceSlots Parse(JsonElement list, Func<double, double?> calibrate)
    {
        try
        {
            return Read(list, calibrate);
        }
        catch (InvalidOperationException)
        {
            throw new FormatException("a slot holds text that is not valid Unicode; send UTF-8");
        }
    }

    /// <summary>These, where newer ones do not reach: tomorrow's prices must not wipe out the rest of today's.</summary>
    public PriceSlots UpdatedBy(PriceSlots newer, DateTimeOffset now)
    {
        if (newer.Slots is not [var first, ..])
            return this;
        var end = newer.Slots[^1].End;
        var earlier = slots.Where(slot => slot.Start < first.Start)
            .Select(slot => slot.End > first.Start ? slot with { End = first.Start } : slot);
        var later = slots.Where(slot => slot.End > end).Select(slot => slot.Start < end ? slot with { Start = end } : slot);
        return new([.. earlier.Concat(newer.Slots).Concat(later).Where(slot => slot.End > now).Take(MostSlots)]);
    }

    /// <summary>The mean over the part of the interval that has a price; NaN if none has.</summary>
    public double MeanOver(Interval interval)
    {
        double sum = 0, covered = 0;
        foreach (var slot in slots)
        {
            if (slot.Start >= interval.End)
                break;
            long ticks = Math.Min(slot.End.UtcTicks, interval.End.UtcTicks)
                - Math.Max(slot.Start.UtcTicks, interval.Start.UtcTicks);
            if (ticks > 0)
                (sum, covered) = (sum + slot.Price * ticks, covered + ticks);
        }
        return sum / covered;
    }

    public double? At(DateTimeOffset time) =>
        MeanOver(new(time, time.AddTicks(1))) is var price and not double.NaN ? price : null;

    /// <summary>The first time from this one on that has no price; null if this one has none.</summary>
    public DateTimeOffset? CoveredUntil(DateTimeOffset time)
    {
        var until = time;
        foreach (var slot in slots.Where(slot => slot.Start <= until && slot.End > until))
            until = slot.End;
        return until > time ? until : null;
    }

    private static PriceSlots Read(JsonElement list, Func<double, double?> calibrate)
    {
        List<PriceSlot> read = [];
        foreach (var (place, item) in list.EnumerateArray().Index())
        {
            if (item.ValueKind != JsonValueKind.Object || TimeOf(item, "start") is not { } start
                || TimeOf(item, "end") is not { } end || end <= start)
                throw new FormatException($"slot {place + 1} needs a start and a later end, each {Timestamp.Rule}");
            // Older versions of evcc call it price.
            if (!item.TryGetProperty("value", out var value) && !item.TryGetProperty("price", out value))
                throw new FormatException($"slot {place + 1} has no value; give its price per kWh");
            if (value.ValueKind == JsonValueKind.Null)
                continue;
            if (value.ValueKind != JsonValueKind.Number || !value.TryGetDouble(out double number) || !double.IsFinite(number))
                throw new FormatException($"the value of slot {place + 1} is not a number; give it without quotes");
            if (calibrate(number) is { } price)
                read.Add(new(start, end, price));
        }
        read.Sort((one, other) => one.Start.CompareTo(other.Start));
        foreach (var (before, after) in read.Zip(read.Skip(1)))
        {
            if (after.Start < before.End)
                throw new FormatException($"two slots hold {Timestamp.Format(after.Start)}; give each time one price");
        }
        return new([.. read]);

        static DateTimeOffset? TimeOf(JsonElement item, string name) =>
            item.TryGetProperty(name, out var text) && text.ValueKind == JsonValueKind.String
            && Timestamp.TryParse(text.GetString(), out var time) ? time : null;
    }
}
