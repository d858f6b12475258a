using Microsoft.Extensions.Logging;
using SolarEdge.Forecasting.Model;
using SolarEdge.Service.Loop;

namespace SolarEdge.Service.Tests.Loop;

public class AlertLogTests
{
    [Fact]
    public void An_alert_is_logged_once_when_raised_and_once_when_cleared()
    {
        var lines = new Lines();
        var log = new AlertLog(lines);
        var alert = new Alert(AlertKind.Soiling, "mast", Variables.Ghi, DateTimeOffset.UnixEpoch, "Clean it.");

        log.Update([alert]);
        log.Update([alert with { Message = "As another engine puts it." }]);
        log.Update([]);
        log.Update([]);

        Assert.Equal(["Alert: soiling of mast (ghi). Clean it.", "Cleared: soiling of mast (ghi)."], lines);
    }

    [Fact]
    public void It_is_logged_again_when_its_input_is_set_aside_or_taken_back()
    {
        var lines = new Lines();
        var log = new AlertLog(lines);
        var alert = new Alert(AlertKind.Standstill, "", Variables.PowerKw, default, "Look.") { Subject = AlertSubject.Plant };

        foreach (bool isSetAside in new[] { false, true, true, false })
            log.Update([alert with { IsSetAside = isSetAside }]);

        const string Start = "Alert: standstill of the plant (power_kw).";
        Assert.Equal(
            [$"{Start} Look.", $"{Start} Its values are set aside. Look.", $"{Start} Its values are in use again. Look."], lines);
    }

    private sealed class Lines : List<string>, ILogger
    {
        public IDisposable? BeginScope<TState>(TState state) where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
            Add(formatter(state, exception));
    }
}
