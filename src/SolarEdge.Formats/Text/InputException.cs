namespace SolarEdge.Formats;

/// <summary>A mistake in a file, a message or an option. Its message is written for the user, and needs no stack trace.</summary>
/// <param name="cause">What is wrong, as a sentence.</param>
/// <param name="remedy">What to do about it, as a sentence.</param>
public sealed class InputException(string cause, string remedy) : Exception(cause + (cause.Contains('\n') ? "\n" : " ") + remedy)
{
    public string Cause { get; } = cause;

    public string Remedy { get; } = remedy;

    /// <summary>The same mistake, with its place in front, such as a file and line.</summary>
    public InputException At(string place) => new($"{place}: {Cause}", Remedy);
}
