using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Tests.Support;
using SolarEdge.Formats;
using static SolarEdge.Forecasting.Tests.Support.Sites;

namespace SolarEdge.Forecasting.Tests;

public sealed class EngineStateTests
{
    private static readonly EngineOptions Hourly = SimulatedSite.Hourly();
    private static readonly Lazy<byte[]> Saved = new(() => Save(Lived(Hourly, hours: 60), Paris, Hourly));

    public static TheoryData<string> Methods => [.. Engine.Methods];

    /// <summary>A field that is added to the engine, and not to its saved state, shows here by name.</summary>
    [Theory]
    [MemberData(nameof(Methods))]
    public void A_restored_engine_is_the_saved_one_field_by_field_and_goes_on_alike(string method)
    {
        int hours = (24 * (method == EngineOptions.AutoMethod ? 40 : 12)) + 11;
        var options = SimulatedSite.Hourly(method);
        Engine original = Lived(options, hours);

        Engine restored = Restore(Save(original, Paris, options), Paris, options);

        Assert.Equal("", string.Join('\n', ObjectGraph.Differences(original, restored)));
        var gateway = new SimulatedGateway(Paris, options);
        for (int hour = hours; hour < hours + 50; hour++)
        {
            if (hour % 7 == hours % 7)
                Assert.Equal(Message(original, June.AddHours(hour)), Message(restored, June.AddHours(hour)));
            gateway.Tell(June.AddHours(hour + 1), original, restored);
        }
        Assert.Empty(restored.ReportFaults());
    }

    [Fact]
    public void Saving_changes_no_forecast_and_neither_does_a_restart_after_each_input() => Story.Check(6, story =>
    {
        Engine steady = new(story.Site, story.Options), restarted = new(story.Site, story.Options);
        var events = story.Events();
        foreach (var (place, (_, tell)) in events.Index())
        {
            tell(steady);
            tell(restarted);
            if (place % 10 == 0)
                restarted = Restore(Save(restarted, story.Site, story.Options), story.Site, story.Options);
        }

        Assert.Equal(Message(steady, events[^1].Now), Message(restarted, events[^1].Now));
    });

    [Fact]
    public void A_state_that_is_cut_short_or_has_a_wrong_byte_is_refused()
    {
        // The first ten bytes are gzip's header, and the last eight its trailer.
        for (int at = 10; at < Saved.Value.Length - 8; at += 1 + (at / 2))
        {
            byte[] spoiled = [.. Saved.Value];
            spoiled[at] ^= 0x10;
            Assert.Throws<InvalidDataException>(() => Restore(spoiled, Paris, Hourly));
            Assert.Throws<InvalidDataException>(() => Restore(Saved.Value[..at], Paris, Hourly));
        }
        Assert.Throws<InvalidDataException>(() => Restore([], Paris, Hourly));
    }

    [Fact]
    public void A_state_of_another_site_plant_or_method_is_refused_with_the_reason()
    {
        string Reason(Site site, EngineOptions options) =>
            Assert.Throws<InvalidDataException>(() => Restore(Saved.Value, site, options)).Message;
        var plant = Paris.Plant!;

        Assert.Equal("it is of another site or place", Reason(Paris with { Id = "other" }, Hourly));
        Assert.Equal("it is of another site or place", Reason(At(48.8, 2.208), Hourly));
        Assert.All(
            [
                null, plant with { Inverters = [new("main", 400)] }, plant with { Horizon = [new(90, 10)] },
                plant with { Arrays = [plant.Arrays[0] with { Tracker = new() }] },
            ],
            changed => Assert.Equal("the plant has changed", Reason(Paris with { Plant = changed }, Hourly)));
        Assert.All(
            [Paris with { ExportLimit = new(0) }, Paris with { Exclusions = [new(new(June, June.AddDays(1)))] }],
            changed => Assert.Equal("the export limit or an excluded period has changed", Reason(changed, Hourly)));
        Assert.All(
            [Hourly with { Method = "ridge" }, Hourly with { Horizon = TimeSpan.FromDays(7) }],
            changed => Assert.Equal("the method or the horizon has changed", Reason(Paris, changed)));
    }

    /// <summary>A new setting must go into the state's fingerprints unless nothing that is learned depends on it.</summary>
    [Fact]
    public void Every_setting_has_been_considered_for_the_fingerprints()
    {
        string[] fingerprinted =
            ["Id", "Location", "Plant", "ExportLimit", "Exclusions", "Method", "Horizon", "Step", "Origin", "Targets", "Prior"];
        string[] harmless = ["TimeZone", "QuantileCount", "ExpectedSensors"];

        Assert.Equal(
            fingerprinted.Concat(harmless).Order(),
            typeof(Site).GetProperties().Concat(typeof(EngineOptions).GetProperties()).Select(setting => setting.Name).Order());
    }

    [Fact]
    public void A_new_sensor_or_time_zone_costs_no_rebuild()
    {
        var zone = TimeZoneInfo.FindSystemTimeZoneById("Europe/Paris");
        Engine engine = Restore(Saved.Value, Paris with { TimeZone = zone }, Hourly with { ExpectedSensors = ["new"] });

        var inputs = engine.Issue(June.AddHours(60), June.AddHours(60), 1).Inputs.ToDictionary(input => input.Source);

        Assert.Equal((InputState.Missing, InputState.Fresh), (inputs["new"].State, inputs["mast"].State));
    }

    private static Engine Lived(EngineOptions options, int hours)
    {
        var (engine, gateway) = (new Engine(Paris, options), new SimulatedGateway(Paris, options));
        for (int hour = 1; hour <= hours; hour++)
            gateway.Tell(June.AddHours(hour), engine);
        Message(engine, June.AddHours(hours));
        return engine;
    }

    private static byte[] Message(Engine engine, DateTimeOffset now) => ForecastJson.Write(engine.Issue(now, now, 24));

    private static byte[] Save(Engine engine, Site site, EngineOptions options)
    {
        var stream = new MemoryStream();
        EngineState.Save(engine, site, options, 0, stream);
        return stream.ToArray();
    }

    private static Engine Restore(byte[] saved, Site site, EngineOptions options) =>
        EngineState.Restore<int>(site, options, new MemoryStream(saved)).Engine;
}
