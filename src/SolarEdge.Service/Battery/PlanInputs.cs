using System.Globalization;
using SolarEdge.Forecasting.Dispatch;
using SolarEdge.Service.Sensors;

namespace SolarEdge.Service.Battery;

/// <summary>Turns live readings into a plan's assumptions, and says what stands in for those that are lacking.</summary>
internal sealed class PlanInputs(SiteFile site, DispatchSettings settings, LiveReadings readings, TopicReadings topics)
{
    /// <summary>A departure from the usual load fades by the factor e in this time. It is a choice, not a fit.</summary>
    private static readonly TimeSpan LoadMemory = TimeSpan.FromHours(1);

    private (IssuedForecast Forecast, StepTerms[] Terms)? _usual;

    public Assumptions Gather(IssuedForecast latest, DateTimeOffset now)
    {
        var (forecast, present) = (latest.Forecast, latest.StepAt(now));
        if (!ReferenceEquals(_usual?.Forecast, latest))
            _usual = (latest, settings.Terms(forecast.Start, forecast.Step, forecast.PowerKw?.Mean.Length ?? 0));
        var usual = _usual.Value.Terms;

        var (socPercent, soc) = Charge();
        var (loadsKw, load) = Load(usual, present, forecast.Step);
        var (importPrices, import) = Prices(PlanQuantities.ImportPrice, forecast, usual.Length, now);
        var (exportPrices, export) = Prices(PlanQuantities.ExportPrice, forecast, usual.Length, now);
        return new(
            socPercent, loadsKw?.ElementAtOrDefault(present), new(loadsKw, importPrices, exportPrices),
            [soc, load, import, export]);
    }

    private (double, PlanInput) Charge()
    {
        const string Name = Variables.BatterySoc;
        var known = readings.SocPercent();
        if (known is { IsFresh: true })
            return (known.Value, new(Name, PlanSource.Live, known.Age));
        double percent = known?.Value ?? settings.Battery.SocPercent(settings.Battery.UsableKwh / 2);
        string why = known is not null ? "the last value read"
            : SensorOf(Name) is null ? "half the usable charge; add a [[sensor]] for it"
            : "half the usable charge, until one is read";
        string note = string.Create(CultureInfo.InvariantCulture, $"Taken as {percent:0.#} %: {why}.");
        return (percent, new(Name, PlanSource.Assumed, known?.Age, Note: note));
    }

    private (double[]?, PlanInput) Load(StepTerms[] usual, int present, TimeSpan step)
    {
        const string Name = PlanQuantities.LoadKw;
        if (SensorOf(Name) is null)
            return (null, new(Name, PlanSource.SiteFile));
        var (recent, dailyKw) = readings.LoadKw();
        // Where the site file gives no load, the measured mean is a better guess than none.
        double? standInKw = usual.All(terms => terms.LoadKw == 0) ? dailyKw : null;
        double[] loadsKw = Array.ConvertAll(usual, terms => standInKw ?? terms.LoadKw);
        if (recent is not { IsFresh: true })
        {
            string note = standInKw is null ? "Taken from [load] in the site file." : "Taken as the mean of the last day read.";
            return (loadsKw, new(Name, PlanSource.Assumed, recent?.Age, Note: note));
        }
        for (int i = present; i < loadsKw.Length; i++)
            loadsKw[i] += (recent.Value - loadsKw[i]) * Math.Exp((present - i) * (step / LoadMemory));
        return (loadsKw, new(Name, PlanSource.Live, recent.Age));
    }

    private (double[]?, PlanInput) Prices(string name, Forecast forecast, int stepCount, DateTimeOffset now)
    {
        if (SensorOf(name) is not { } sensor)
            return (null, new(name, PlanSource.SiteFile));
        var (slots, age) = topics.PricesOf(sensor);
        double[] prices = new double[stepCount];
        for (int step = 0; step < stepCount; step++)
        {
            var start = forecast.Start + step * forecast.Step;
            prices[step] = slots.MeanOver(new(start > now ? start : now, start + forecast.Step));
        }
        return (prices, slots.CoveredUntil(now) is { } until
            ? new(name, PlanSource.Live, age, until)
            : new(name, PlanSource.Assumed, age, Note: "Taken from [tariff] in the site file, where no live price is known."));
    }

    private SensorSettings? SensorOf(string quantity) => site.Sensors.FirstOrDefault(sensor => sensor.Quantity == quantity);
}
