using System.Buffers;
using System.Text;
using System.Text.Json;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using SolarEdge.Configuration;
using SolarEdge.Formats;
using SolarEdge.Service.Battery;
using SolarEdge.Service.Mqtt;
using SolarEdge.Service.Sensors;
using SolarEdge.Service.State;
using static SolarEdge.Service.Tests.Sensors.TestSite;
using static SolarEdge.Service.Tests.TestGateway;

namespace SolarEdge.Service.Tests.Battery;

/// <summary>When plans are made and what they assume, under a forecast of no sun.</summary>
public sealed class PlanLoopTests : IDisposable
{
    private readonly FakeTimeProvider _clock = new(Noon);
    private readonly SiteFile _site = Sensors.TestSite.Parse(
        "[battery]\ncapacity_kwh = 10\npower_kw = 5\n[load]\npower_kw = 1\n[tariff]\nimport_price = 0.3\n"
        + Sensor("soc", "battery_soc", "mqtt", "topic = 'soc'") + Sensor("house", "load_kw", "mqtt", "topic = 'load'")
        + Sensor("spot", "import_price", "mqtt", "topic = 'price'; scale = 0.01"));

    private readonly LatestForecast _forecasts;
    private readonly LatestPlan _plans;
    private readonly LiveReadings _live;
    private readonly TopicReadings _topics;
    private readonly PlanLoop _loop;

    public PlanLoopTests()
    {
        (_forecasts, _plans, _live, _topics) = (new(_clock), new(_clock), new(_clock), new(_site, _clock));
        var inputs = new PlanInputs(_site, _site.Dispatch!, _live, _topics);
        _loop = new PlanLoop(_site.Dispatch!, inputs, _forecasts, _plans, _clock, NullLogger<PlanLoop>.Instance);
    }

    private JsonElement Message => JsonDocument.Parse(_plans.Latest!.Message).RootElement;

    public void Dispose() => _loop.Dispose();

    [Fact]
    public void Without_live_values_the_message_says_what_was_assumed()
    {
        Issue();

        Assert.Equal(["assumed", "assumed", "assumed", "site_file"], Inputs("source"));
        Assert.StartsWith("Taken as 52.5 %", Inputs("note")[0]);
        Assert.Equal("2020-06-01T12:15:00Z", Message.GetProperty("valid_until").GetString());
        Assert.Equal(JsonValueKind.Null, Message.GetProperty("set_point").GetProperty("export_limit_kw").ValueKind);
        Assert.All(Path("load_kw"), kw => Assert.Equal(1, kw));
        Assert.All(Path("import_price"), price => Assert.Equal(0.3, price));
    }

    [Fact]
    public async Task Home_Assistant_s_set_point_ends_with_the_plan()
    {
        var retained = new RetainedMessages(
            _site with { Controllers = new() { HomeAssistant = new() } }, new Topics("field"), _forecasts, _plans, _clock,
            NullLogger<RetainedMessages>.Instance);
        await using var states = retained.FollowAsync(onUplink: false, TestContext.Current.CancellationToken)
            .Where(message => message.Topic == "solaredge/field/home-assistant/battery_set_point")
            .Select(message => Encoding.UTF8.GetString(message.Payload))
            .GetAsyncEnumerator(TestContext.Current.CancellationToken);
        Issue();
        Assert.Equal("1000", await NextAsync());

        _clock.SetUtcNow(_plans.Latest!.Advice.ValidUntil);
        Assert.Equal("None", await NextAsync());

        Issue();
        Assert.Equal("1000", await NextAsync());

        async Task<string> NextAsync()
        {
            await states.MoveNextAsync().AsTask().WaitAsync(TimeSpan.FromMinutes(1), TestContext.Current.CancellationToken);
            return states.Current;
        }
    }

    [Fact]
    public void A_changing_charge_causes_a_plan_only_if_it_matters_and_at_a_bounded_rate()
    {
        Issue();
        Assert.Equal(80, SocAfter(0, 80));
        Assert.Equal(80, SocAfter(29, 70));
        Assert.Equal(70, SocAfter(1, 70));
        Assert.Equal(70, SocAfter(60, 69));
        Assert.Equal(70, SocAfter(60, 6553.5));

        double SocAfter(int seconds, double percent)
        {
            _clock.Advance(TimeSpan.FromSeconds(seconds));
            _live.Note(_site.Sensors[0], percent);
            _loop.Consider(_forecasts.Latest!);
            return _plans.Latest!.Plan.SocPercent;
        }
    }

    [Fact]
    public void A_live_load_fades_into_the_profile_and_stale_values_fall_back()
    {
        _live.Note(_site.Sensors[0], 80);
        _live.Note(_site.Sensors[1], 3);
        Issue();
        Assert.Equal((3, 1.736, 1), (Path("load_kw")[0], Path("load_kw")[4], Path("load_kw")[96]));

        _clock.Advance(TimeSpan.FromMinutes(21));
        Issue();

        Assert.Equal(["assumed", "assumed"], Inputs("source")[..2]);
        Assert.Equal(["21", "21"], Inputs("age_minutes")[..2]);
        Assert.Equal("Taken as 80 %: the last value read.", Inputs("note")[0]);
        Assert.Equal(1, Path("load_kw")[0]);
    }

    [Fact]
    public void A_plan_runs_out_when_forecasts_stop()
    {
        _clock.Advance(TimeSpan.FromMinutes(10));
        Issue();
        Assert.Equal(Noon.AddSeconds(930), _plans.Latest!.Advice.ValidUntil);

        List<bool> valid = [];
        for (int minute = 0; minute < 20; minute++)
        {
            _clock.Advance(TimeSpan.FromMinutes(1));
            _loop.Consider(_forecasts.Latest!);
            valid.Add(_plans.Latest.IsValid(_clock));
        }

        Assert.Equal(Noon.AddMinutes(25), _plans.Latest.Advice.ValidUntil);
        Assert.Equal(14, valid.IndexOf(false));
        Assert.False(valid[^1]);
    }

    [Fact]
    public void Slots_keep_the_charge_for_the_dear_hours_and_later_ones_add_to_them()
    {
        _live.Note(_site.Sensors[0], 15);
        SendPrice($"[{Slot("12:00", "13:00", 10)}]");
        SendPrice($"[{Slot("13:20", "15:00", 90)},{Slot("13:00", "13:20", 60)}]", wasRetained: true);

        Issue();

        Assert.Equal([0.1, 0.1, 0.1, 0.1, 0.6, 0.8, 0.9, 0.9, 0.9, 0.9, 0.9, 0.9, 0.3], Path("import_price")[..13]);
        Assert.Equal("2020-06-01T15:00:00Z", Inputs("until")[2]);
        Assert.Equal(0, _plans.Latest!.Plan.PowerKw, 6);
    }

    [Fact]
    public void A_number_is_the_price_for_its_hold_unless_it_was_retained()
    {
        Issue();
        Assert.False(SendPrice("99", wasRetained: true));
        SendPrice("-5");

        _clock.Advance(TimeSpan.FromSeconds(30));
        _loop.Consider(_forecasts.Latest!);

        Assert.Equal([-0.05, -0.05, -0.05, -0.05, 0.3], Path("import_price")[..5]);
    }

    [Theory]
    [InlineData("[0.3, 0.2]", "slot 1 needs a start")]
    [InlineData("""[{"start":"2020-06-01T12:00:00","end":"2020-06-01T13:00:00","value":1}]""", "a time with its zone")]
    [InlineData("""[{"start":"2020-06-01T12:00Z","end":"2020-06-01T13:00Z"}]""", "has no value")]
    [InlineData("""[{"start":"2020-06-01T12:00Z","end":"2020-06-01T13:00Z","value":"1"}]""", "not a number")]
    [InlineData("""[{"start":"2020-06-01T12:00Z","end":"2020-06-01T13:00Z","value":1e300}]""", "no price per kWh")]
    [InlineData("""
        [{"start":"2020-06-01T12:00Z","end":"2020-06-01T13:00Z","value":1},
         {"start":"2020-06-01T14:30+02:00","end":"2020-06-01T14:00Z","value":1}]
        """, "two slots hold 2020-06-01T12:30:00Z")]
    public void A_bad_list_is_reported_and_earlier_prices_stay(string message, string expected)
    {
        SendPrice($"[{Slot("12:00", "13:00", 10)}]");

        SendPrice(message);

        Assert.Contains(expected, _topics.Take(_site.Sensors[2])?.Fault);
        Assert.Equal(0.1, _topics.PricesOf(_site.Sensors[2]).Prices.At(Noon));
    }

    [Fact]
    public void A_live_input_needs_a_battery() => Assert.Contains("add a [battery]", Assert.Throws<InputException>(
        () => Sensors.TestSite.Parse(Sensor("house", "load_kw", "mqtt", "topic = 'load'"))).Message);

    private static string Slot(string start, string end, int cents) =>
        $$"""{"start":"2020-06-01T{{start}}:00Z","end":"2020-06-01T{{end}}:00Z","value":{{cents}}}""";

    private bool SendPrice(string message, bool wasRetained = false) =>
        _topics.Deliver(onUplink: false, "price", new ReadOnlySequence<byte>(Encoding.UTF8.GetBytes(message)), wasRetained);

    private void Issue()
    {
        _forecasts.Publish(SteadyForecast.Of(_clock.GetUtcNow(), (_, _) => 0));
        _loop.Consider(_forecasts.Latest!);
    }

    private string[] Inputs(string key) =>
        [.. Message.GetProperty("inputs").EnumerateArray().Select(input => $"{input.GetProperty(key)}")];

    private double[] Path(string key) =>
        [.. Message.GetProperty("path").GetProperty(key).EnumerateArray().Select(value => value.GetDouble())];
}
