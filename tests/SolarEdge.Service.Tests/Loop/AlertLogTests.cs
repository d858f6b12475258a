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

    private sealed class Lines : List<string>, ILogger
    {
        public IDisposable? BeginScope<TState>(TState state) where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
            Add(formatter(state, exception));
    }
}
