using Microsoft.Extensions.Time.Testing;
using SolarEdge.Service.Logging;

namespace SolarEdge.Service.Tests.Logging;

public sealed class OperatorLogTests
{
    private readonly FakeTimeProvider _clock = new(new(2026, 6, 1, 12, 0, 0, TimeSpan.Zero));

    [Fact]
    public void A_repeating_fault_is_told_once_then_after_ten_minutes_then_hourly()
    {
        string[] lines = Lines(log =>
        {
            for (int minute = 0; minute < 130; minute++, Wait(minutes: 1))
                log.ProductRefused("gefs", $"step {minute} is negative");
        });

        const string Fault = "Refused a product on gefs: step {0} is negative. Earlier products stay in use.";
        Assert.Equal(
            [
                "2026-06-01T12:00:00Z warning: " + Fault.Replace("{0}", "0"),
                "2026-06-01T12:10:00Z warning: 9 more times, last at 2026-06-01T12:09:00Z: " + Fault.Replace("{0}", "9"),
                "2026-06-01T13:10:00Z warning: 60 more times, last at 2026-06-01T13:09:00Z: " + Fault.Replace("{0}", "69"),
                "2026-06-01T14:10:00Z warning: 60 more times, last at 2026-06-01T14:09:00Z: " + Fault.Replace("{0}", "129"),
            ],
            lines);
    }

    [Fact]
    public void Other_subjects_other_reasons_routine_events_and_a_fault_that_returns_later_are_all_told()
    {
        string[] lines = Lines(log =>
        {
            log.ProductRefused("model-1", "it is empty");
            log.ProductRefused("model-2", "it is empty");
            log.ProductRefused("model-2", "it is too large");
            for (int i = 0; i < 3; i++)
                log.ProductStored("model-3", 100);
            Wait(minutes: 62);
            log.ProductRefused("model-1", "it is empty");
        });

        Assert.Equal(7, lines.Length);
        Assert.DoesNotContain(lines, line => line.Contains("more"));
    }

    [Fact]
    public void The_last_word_on_a_flapping_link_is_its_present_state()
    {
        string[] lines = Lines(log =>
        {
            for (int i = 0; i < 100; i++)
            {
                log.UplinkUp("mqtt://fleet", "MQTT 5");
                log.UplinkDown("mqtt://fleet", "the connection was lost");
            }
        });

        Assert.Equal(5, lines.Length);
        Assert.Matches("info: 98 more times.*Connected", lines[^2]);
        Assert.Matches("warning: 99 more times.*is down", lines[^1]);
    }

    [Fact]
    public void A_flood_of_names_ends_in_one_count()
    {
        string[] lines = Lines(log =>
        {
            for (int i = 0; i < 10_000; i++)
                log.ProductRefused($"source-{i}", "it is empty");
        });

        Assert.Equal(202, lines.Length);
        Assert.Contains("9799 more times", lines[^1]);
    }

    [Fact]
    public void The_journal_gets_priorities_and_no_text_can_forge_a_line()
    {
        string[] lines = Lines(forJournal: true, write: log =>
        {
            log.ProductStored("x\n<0>forged\u001b[2J", 1);
            log.InternalFault(new InvalidOperationException("bad\n<0>forged"));
        });

        Assert.Equal(@"<6>Stored a product of x\u000a<0>forged\u001b[2J (1 bytes).", lines[0]);
        Assert.Equal(["<3>    System.InvalidOperationException: bad", "<3>    <0>forged"], lines[2..]);
        Assert.True(OperatorLog.IsJournal("8:4711", "socket:[4711]"));
        Assert.False(OperatorLog.IsJournal("8:4711", "/var/log/solaredge.log"));
        Assert.False(OperatorLog.IsJournal(null, "socket:[4711]"));
    }

    [Fact]
    public async Task A_stalled_reader_costs_lines_and_is_told_so()
    {
        using var reader = new StalledWriter();
        using var log = new OperatorLog(reader, _clock);

        for (int i = 0; i < 5000; i++)
            log.ProductStored("gefs", i);
        reader.Resume.Set();

        await Eventually.TrueAsync(
            () =>
            {
                log.Relearned();
                return reader.Last.Any(line => line.Contains("lines that nobody was reading"));
            },
            () => $"{reader.Last.Count} lines");
        Assert.InRange(reader.Last.Count(line => line.Contains("gefs")), 1024, 1025);
    }

    private void Wait(int minutes)
    {
        for (int i = 0; i < minutes; i++)
            _clock.Advance(TimeSpan.FromMinutes(1));
    }

    private string[] Lines(Action<OperatorLog> write, bool forJournal = false)
    {
        using var text = new StringWriter();
        using (var log = new OperatorLog(text, _clock, forJournal))
            write(log);
        return text.ToString().TrimEnd().Split('\n');
    }

    private sealed class StalledWriter : StringWriter
    {
        public ManualResetEventSlim Resume { get; } = new();

        public System.Collections.Concurrent.ConcurrentQueue<string> Last { get; } = new();

        public override void WriteLine(string? value)
        {
            Resume.Wait();
            Last.Enqueue(value!);
        }
    }
}
