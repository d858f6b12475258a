using SolarEdge.Forecasting.Inputs;

namespace SolarEdge.Forecasting.Plants;

/// <summary>The light and the warmth at the plant, from everything but its power meter. What is unknown is NaN.</summary>
internal sealed class Surroundings(Target power, Target ghi, MeasuredSeries pyranometer, WeatherArchive weather) : IPersistent
{
    private readonly RecentValues _tempAirC = new();

    public SunlitGain Gain { get; } = new(power.Sky.Sun);

    public void AddTemperature(Period period, double tempAirC) => _tempAirC.Add(period, tempAirC);

    /// <summary>The pyranometer's index against the modelled clear sky.</summary>
    public float MeasuredSky(Period period) => pyranometer.Outcome(period);

    /// <summary>The same against the site's own clear sky, which takes out the sensor's calibration and shade.</summary>
    public float MeasuredClearness(Period period) => MeasuredSky(period) / ghi.Level.Over(period);

    /// <summary>Up to here the light is known, from the pyranometer or the satellite that stands in for it.</summary>
    public long? LightKnownUntil => ghi.Measured.KnownUntil;

    /// <summary>That light through the plant as it has been learned, with all of it at work.</summary>
    public double SunlitKw(Period period) => SunlitKw(period, ghi.Measured);

    /// <summary>The same from another series of light.</summary>
    public double SunlitKw(Period period, MeasuredSeries light) => ModelledKw(period, light) * Gain.At(period.Centre);

    /// <summary>Learns from power that showed the sky, or with NaN notes that it was held back.</summary>
    public void Learn(Period period, double powerKw)
    {
        if (ModelledKw(period, ghi.Measured) is > 0 and var modelledKw)
            Gain.Add(period, powerKw / power.Nominal, modelledKw / power.Nominal);
    }

    private double ModelledKw(Period period, MeasuredSeries light)
    {
        float index = light.Outcome(period) / ghi.Level.Over(period);
        if (float.IsNaN(index))
            return double.NaN;
        double tempAirC = TempAirC(period) is var known and not float.NaN ? known : PlantResponse.TypicalTempAirC;
        power.Sky.Plant!.ToPowerKw(period, new(ref index), tempAirC, PlantResponse.TypicalWindSpeedMs);
        return index;
    }

    public WeatherOutlook? Outlook(Period period) => WeatherOutlook.Of(weather, power, period, long.MaxValue);

    /// <summary>What the products say that the plant gives.</summary>
    public double ForecastKw(Period period) =>
        (Outlook(period)?.Mean ?? double.NaN) * power.Level.Over(period) * power.Modelled.Mean(period);

    /// <summary>Measured if it was, and otherwise from the products.</summary>
    public float TempAirC(Period period)
    {
        float measured = _tempAirC.Over(period).Mean;
        if (!float.IsNaN(measured))
            return measured;
        foreach (WeatherSource source in weather.Sources)
        {
            foreach (WeatherRun run in source.Runs)
            {
                if (run.Covered.Overlap(period).Seconds > 0 && run.ValueAt(Variables.TempAir, period.Centre) is var value
                    && !float.IsNaN(value))
                    return value;
            }
        }
        return float.NaN;
    }

    /// <summary>
    /// The products' new snow in an hour, in cm: their snowfall, or else the growth of their snow depth or what falls in frost.
    /// </summary>
    public double SnowfallCm(Period hour)
    {
        double sum = 0;
        int count = 0;
        foreach (WeatherSource source in weather.Sources)
        {
            if (source.Runs.FirstOrDefault(run => run.Covered.Overlap(hour).Seconds > 0) is not { } run)
                continue;
            double InHour(string variable) => run.ValueAt(variable, hour.Centre) * hour.Seconds / run.StepSeconds;
            double growthCm = run.ValueAt(Variables.SnowDepth, hour.End) - run.ValueAt(Variables.SnowDepth, hour.Start);
            // A millimetre of water makes about a centimetre of snow.
            double frozenCm = run.ValueAt(Variables.TempAir, hour.Centre) < 0 ? InHour(Variables.Precipitation) : double.NaN;
            double cm =
                InHour(Variables.Snowfall) is var stated and not double.NaN ? stated : double.MaxNumber(growthCm, frozenCm);
            if (!double.IsNaN(cm))
                (sum, count) = (sum + Math.Max(cm, 0), count + 1);
        }
        return count == 0 ? 0 : sum / count;
    }

    /// <summary>The mean temperature of the day before a time, which stands in where no product gives one.</summary>
    public float RecentTempAirC(long time) => _tempAirC.Over(Period.Before(time, Period.Day)).Mean;

    /// <summary>
    /// Whether snow could be lying: it has been near freezing within a day, or, with no temperature, is winter.
    /// </summary>
    public bool IsCold(long time)
    {
        const float FreezingC = 1.5f;
        bool known = false;
        for (int hours = 0; hours < 24; hours += 2)
        {
            float tempC = TempAirC(Period.Before(time - (hours * Period.Hour), Period.Hour));
            if (tempC <= FreezingC)
                return true;
            known |= !float.IsNaN(tempC);
        }
        // A kilometre of height cools about as much as eight degrees of latitude.
        var place = power.Sky.Sun.Location;
        return !known && Math.Abs(place.LatitudeDeg) + (0.008 * place.AltitudeM) > 33
            && Math.Cos(power.Sky.Sun.SeasonRad(time - (25 * Period.Day))) > 0.5;
    }

    public void Persist(StateStream state) => state.Parts(_tempAirC, Gain);
}
