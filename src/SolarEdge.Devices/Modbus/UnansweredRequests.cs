namespace SolarEdge.Devices.Modbus;

/// <summary>
/// The requests that one unit may still answer. An RTU reply names no register, only its function and length, and a serial
/// gateway passes it on as it is. So a late one can pass for the answer to another request of that function and length.
/// </summary>
/// <remarks>
/// No wait rules that out. But a device answers in order, so each reply settles all the requests before its own. A request
/// that could be confused is therefore held back until a reply of another length has come.
/// </remarks>
internal sealed class UnansweredRequests(TimeProvider clock)
{
    /// <summary>No reply is expected later than this after its request was given up.</summary>
    public static readonly TimeSpan LongestDelay = TimeSpan.FromMinutes(1);

    /// <summary>Only a bus that fails at once, over and over, gets this many within that time.</summary>
    private const int MostRequests = 256;

    private readonly List<(RegisterRange Range, long GivenUp)> _requests = [];

    /// <summary>The latest request that was wanted for its values, and the last such request that is unlike it.</summary>
    private RegisterRange? _wanted, _wantedUnlike;

    /// <summary>
    /// Some devices ignore all but their documented requests. Made-up markers would then hold each other back for good, so
    /// after each silent marker the other kind is tried.
    /// </summary>
    private bool _borrowsMarker;

    /// <summary>A harmless request that must be answered first; null if a reply to this one cannot be another's.</summary>
    public RegisterRange? MarkerBefore(RegisterRange range)
    {
        if (_wanted is { } before && !LookAlike(before, range))
            _wantedUnlike = before;
        _wanted = range;
        _requests.RemoveAll(request => clock.GetElapsedTime(request.GivenUp) > LongestDelay);
        if (!_requests.Exists(request => request.Range != range && LookAlike(request.Range, range)))
            return null;
        if (_borrowsMarker && _wantedUnlike is not null)
            return _wantedUnlike;
        // Fewer of the same registers are the likeliest to exist. A refusal serves as well, though.
        int step = range.Table == RegisterTable.DiscreteInput ? 8 : 1;
        return range with { Count = (ushort)(range.Count > step ? range.Count - step : range.Count + step) };
    }

    public void NoteSilence(RegisterRange range)
    {
        _borrowsMarker ^= _wanted is not null && range != _wanted;
        if (_requests.Count == MostRequests)
            _requests.RemoveAt(0);
        _requests.Add((range, clock.GetTimestamp()));
    }

    /// <summary>Takes the worst case: the reply is that of the oldest request that it fits, and this one's is to come.</summary>
    /// <param name="isRefusal">A refusal fits every request of its function.</param>
    public void NoteReply(RegisterRange range, bool isRefusal)
    {
        int oldest = _requests.FindIndex(
            request => isRefusal ? request.Range.Table == range.Table : LookAlike(request.Range, range));
        if (oldest < 0)
        {
            _requests.Clear();
            return;
        }
        // The doubt keeps its age, or one lost request would leave it for as long as the unit is polled.
        _requests.Add((range, _requests[oldest].GivenUp));
        _requests.RemoveRange(0, oldest + 1);
    }

    private static bool LookAlike(RegisterRange one, RegisterRange other) =>
        one.Table == other.Table && one.ReplyBytes == other.ReplyBytes;
}
