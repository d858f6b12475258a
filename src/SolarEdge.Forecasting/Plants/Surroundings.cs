using SolarEdge.Forecasting.Inputs;

namespace SolarEdge.Forecasting.Plants;

/// <summary>The light and the warmth at the plant, from everything but its power meter. What is unknown is NaN.</summary>
internal sealed class Surroundings(Target power, Target ghi, MeasuredSeries pyranometer, WeatherArchive weather) : IPersistent
{
    private readonly RecentValues _tempAirC = new();

    public void AddTemperature(Period period, double tempAirC) => _tempAirC.Add(period, tempAirC);

    /// <summary>The pyranometer's index against the modelled clear sky.</summary>
    public float MeasuredSky(Period period) => pyranometer.Outcome(period);

    /// <summary>The same against the site's own clear sky, which takes out the sensor's calibration and shade.</summary>
    public float MeasuredClearness(Period period) => MeasuredSky(period) / ghi.Level.Over(period);

    /// <summary>The pyranometer through the plant as it has been learned.</summary>
    public double SunlitKw(Period period)
    {
        float index = MeasuredClearness(period);
        if (float.IsNaN(index))
            return double.NaN;
        power.Sky.Plant!.ToPowerKw(period, new(ref index), PlantResponse.TypicalTempAirC, PlantResponse.TypicalWindSpeedMs);
        return Math.Min(index * power.Level.Over(period), power.Limit(period));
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

    public void Persist(StateStream state) => state.Parts(_tempAirC);
}
