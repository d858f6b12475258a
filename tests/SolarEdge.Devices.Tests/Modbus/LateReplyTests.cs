using Microsoft.Extensions.Time.Testing;
using SolarEdge.Devices.Modbus;

namespace SolarEdge.Devices.Tests.Modbus;

/// <summary>A serial device that answers in order, but late or not at all.</summary>
public sealed class LateReplyTests : IDisposable
{
    private static readonly RegisterRange Irradiance = new(RegisterTable.Input, 800, 1);
    private static readonly RegisterRange Temperature = new(RegisterTable.Input, 25, 1);

    private readonly ScriptedLine _line = new();

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public void Dispose() => _line.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task With_one_reply_in_nine_late_every_read_gives_its_own_register(bool refusesOtherLengths)
    {
        // A late reply comes after the next request, and pushes those behind it back by one.
        Queue<byte[]> owed = [];
        _line.OnRequest = (unit, range) =>
        {
            owed.Enqueue(range.Count > 1 && refusesOtherLengths ? Refusal(unit, range) : ScriptedLine.Answer(unit, range));
            if (_line.Requests.Count % 9 == 0 && owed.Count == 1)
                return;
            _line.Arrive(owed.Dequeue());
            while (range.Count > 1 && owed.TryDequeue(out byte[]? behind))
                _line.Arrive(behind);
        };
        using var client = _line.Client();

        for (int poll = 0; poll < 50; poll++)
        {
            Assert.Equal([800], await client.ReadAsync(1, Irradiance, Cancel));
            Assert.Equal([25], await client.ReadAsync(1, Temperature, Cancel));
        }
    }

    [Fact]
    public async Task No_order_of_late_lost_and_refused_replies_gives_another_registers_value()
    {
        var random = new Random(1);
        Queue<byte[]> owed = [];
        _line.OnRequest = (unit, range) =>
        {
            if (random.Next(10) > 0)
                owed.Enqueue(random.Next(10) > 0 ? ScriptedLine.Answer(unit, range) : Refusal(unit, range));
            while (random.Next(5) > 0 && owed.TryDequeue(out byte[]? reply))
                _line.Arrive(reply);
        };
        using var client = _line.Client();

        int answered = 0;
        for (int poll = 0; poll < 3000; poll++)
        {
            var range = new RegisterRange(RegisterTable.Input, (ushort)(10 * random.Next(3)), (ushort)random.Next(1, 4));
            try
            {
                Assert.Equal(range.Start, (await client.ReadAsync(1, range, Cancel))[0]);
                answered++;
            }
            catch (ModbusException)
            {
                // A lost sample is allowed, a wrong one is not.
            }
        }
        Assert.InRange(answered, 2000, 3000);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task A_device_that_ignores_all_but_its_documented_requests_is_read_again_after_an_outage(int silentRounds)
    {
        RegisterRange[] documented = [Irradiance, Temperature, new(RegisterTable.Input, 40, 2)];
        using var client = _line.Client();
        async Task<List<int>> RoundAsync()
        {
            List<int> values = [];
            foreach (var range in documented)
            {
                try
                {
                    values.Add((await client.ReadAsync(1, range, Cancel))[0]);
                }
                catch (ModbusException)
                {
                    // It is then missing from the values.
                }
            }
            return values;
        }

        for (int round = 0; round < silentRounds; round++)
            Assert.Empty(await RoundAsync());
        _line.OnRequest = (unit, range) =>
        {
            if (documented.Contains(range))
                _line.Arrive(ScriptedLine.Answer(unit, range));
        };
        await RoundAsync();

        Assert.Equal([800, 25, 40], await RoundAsync());
    }

    [Fact]
    public async Task A_reply_that_came_before_the_request_is_not_taken_for_its_answer()
    {
        _line.Arrive(ScriptedLine.Answer(1, Temperature));
        _line.OnRequest = (unit, range) => _line.Arrive(ScriptedLine.Answer(unit, range));
        using var client = _line.Client();

        Assert.Equal([800], await client.ReadAsync(1, Irradiance, Cancel));
        Assert.Single(_line.Requests);
    }

    [Fact]
    public void The_doubt_from_one_lost_request_ends_though_the_unit_is_polled_on()
    {
        var clock = new FakeTimeProvider();
        var unanswered = new UnansweredRequests(clock);
        unanswered.NoteSilence(Irradiance);

        clock.Advance(UnansweredRequests.LongestDelay);
        unanswered.NoteReply(Irradiance, isRefusal: false);
        Assert.Null(unanswered.MarkerBefore(Irradiance));
        Assert.Equal(Temperature with { Count = 2 }, unanswered.MarkerBefore(Temperature));
        clock.Advance(TimeSpan.FromSeconds(1));

        Assert.Null(unanswered.MarkerBefore(Temperature));
    }

    [Fact]
    public async Task A_device_that_is_deaf_on_each_new_connection_is_read_on_the_same_one()
    {
        int heardOn = 0;
        _line.OnRequest = (unit, range) =>
        {
            if (heardOn == _line.Openings)
                _line.Arrive(ScriptedLine.Answer(unit, range));
            heardOn = _line.Openings;
        };
        using var client = _line.Client();

        Assert.Equal([800], await client.ReadAsync(1, Irradiance, Cancel));
        Assert.Equal(1, _line.Openings);
    }

    [Fact]
    public async Task A_lost_unit_gets_one_attempt_a_poll_until_it_answers_and_a_silent_line_is_opened_anew()
    {
        using var client = _line.Client();
        async Task<int> FailedAttemptsAsync()
        {
            _line.Requests.Clear();
            await Assert.ThrowsAsync<ModbusException>(() => client.ReadAsync(1, Irradiance, Cancel));
            return _line.Requests.Count;
        }

        Assert.Equal((3, 1, 1), (await FailedAttemptsAsync(), await FailedAttemptsAsync(), await FailedAttemptsAsync()));
        Assert.Equal(3, _line.Openings);
        _line.OnRequest = (unit, range) => _line.Arrive(ScriptedLine.Answer(unit, range));
        await client.ReadAsync(1, Irradiance, Cancel);
        _line.OnRequest = null;

        Assert.Equal(3, await FailedAttemptsAsync());
    }

    private static byte[] Refusal(byte unit, RegisterRange range) =>
        RtuFrame.Wrap(unit, Pdu.Refusal((byte)range.Table, ExceptionCode.IllegalDataAddress));
}
