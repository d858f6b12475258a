namespace SolarEdge.Devices;

/// <summary>A device could not be read. The message gives the cause, and what to try, in words fit for a log.</summary>
public class DeviceException(string message, Exception? cause = null) : Exception(message, cause);
