namespace Dtr.Client;

/// <summary>No node answered in time. Some records may have been stored, and sending them all again is safe.</summary>
public sealed class NodeUnavailableException : DtrException
{
    internal NodeUnavailableException(string message, bool isBusy)
        : base(message) => IsBusy = isBusy;

    internal bool IsBusy { get; }
}
