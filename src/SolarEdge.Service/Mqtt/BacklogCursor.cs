using System.Globalization;
using System.Text;
using SolarEdge.Service.Hosting;

namespace SolarEdge.Service.Mqtt;

/// <summary>
/// The id of the last stored forecast that the uplink is not owed, kept in a file beside the store. The file lags by up to
/// an hour, to spare the flash; after a crash, that hour is sent again.
/// </summary>
internal sealed partial class BacklogCursor(string directory, TimeProvider clock, ILogger log)
{
    public const string FileName = "uplink.cursor";

    private static readonly TimeSpan SavePeriod = TimeSpan.FromHours(1);

    private readonly string _path = Path.Combine(directory, FileName);
    private long _savedId = -1;
    private long _savedAt;
    private bool _isFailing;

    public long Id { get; private set; }

    /// <param name="newestId">The forecast with which this run began.</param>
    public void Load(long newestId)
    {
        try
        {
            // A place beyond the newest belongs to a store that has been replaced.
            if (File.Exists(_path) && long.TryParse(File.ReadAllText(_path), CultureInfo.InvariantCulture, out long id)
                && id >= 0 && id <= newestId)
                _savedId = id;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Report(error);
        }
        Id = _savedId >= 0 ? _savedId : Math.Max(newestId - 1, 0);
        Save();
    }

    public void MoveTo(long id)
    {
        Id = id;
        if (clock.GetElapsedTime(_savedAt) >= SavePeriod)
            Save();
    }

    public void Save()
    {
        _savedAt = clock.GetTimestamp();
        if (Id == _savedId)
            return;
        try
        {
            DurableFile.Replace(_path, file => file.Write(Encoding.ASCII.GetBytes(FormattableString.Invariant($"{Id}\n"))));
            (_savedId, _isFailing) = (Id, false);
        }
        catch (Exception error) when (DurableFile.IsFailure(error))
        {
            Report(error);
        }
    }

    private void Report(Exception error)
    {
        if (!_isFailing)
            LogFailed(_path, error.Message.TrimEnd('.'));
        _isFailing = true;
    }

    [LoggerMessage(213, LogLevel.Warning,
        "Cannot use {Path}: {Reason}. Check the disk and this user's rights; a restart may repeat or miss some history.")]
    private partial void LogFailed(string path, string reason);
}
