using Microsoft.Extensions.Time.Testing;

namespace SolarEdge.Simulation.Tests;

public class FastClockTests
{
    private static readonly DateTimeOffset Start = new(2026, 6, 1, 6, 0, 0, TimeSpan.Zero);

    private readonly FakeTimeProvider _real = new();

    [Fact]
    public void Time_and_timestamps_run_at_its_speed()
    {
        var clock = new FastClock(Start, 600, _real);
        long stamp = clock.GetTimestamp();

        _real.Advance(TimeSpan.FromSeconds(6));

        Assert.Equal(Start.AddHours(1), clock.GetUtcNow());
        Assert.Equal(TimeSpan.FromHours(1), clock.GetElapsedTime(stamp));
    }

    [Fact]
    public void A_change_of_speed_keeps_the_time_and_slows_running_timers()
    {
        int fired = 0;
        var clock = new FastClock(Start, 600, _real);
        using ITimer timer = clock.CreateTimer(_ => fired++, null, TimeSpan.FromMinutes(10), TimeSpan.FromMinutes(10));
        _real.Advance(TimeSpan.FromSeconds(6));

        clock.ChangeSpeed(60);
        _real.Advance(TimeSpan.FromSeconds(1));
        _real.Advance(TimeSpan.FromSeconds(9));

        Assert.Equal((Start.AddMinutes(70), 7), (clock.GetUtcNow(), fired));
    }

    [Fact]
    public void Timers_fire_on_simulated_time_and_can_be_changed()
    {
        int fired = 0;
        using ITimer timer = new FastClock(Start, 600, _real).CreateTimer(
            _ => fired++, null, TimeSpan.FromMinutes(10), TimeSpan.FromMinutes(5));

        Assert.Equal(0, After(999));
        Assert.Equal(1, After(1));
        Assert.Equal(3, After(1000));
        timer.Change(TimeSpan.FromMinutes(1), Timeout.InfiniteTimeSpan);
        Assert.Equal(4, After(100));
        Assert.Equal(4, After(10_000));

        // A period that scales to less than a millisecond still repeats.
        timer.Change(TimeSpan.FromMilliseconds(1), TimeSpan.FromMilliseconds(1));
        Assert.Equal(7, After(3));

        int After(int realMs)
        {
            _real.Advance(TimeSpan.FromMilliseconds(realMs));
            return fired;
        }
    }
}
