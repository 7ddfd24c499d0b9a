namespace Dtr.Actors.Requests;

/// <summary>The node cannot answer now. A part of the request may have been done, and repeating it is safe.</summary>
internal sealed class RequestRefusedException : Exception
{
    private RequestRefusedException(string reason, bool isBusy)
        : base(reason) => IsBusy = isBusy;

    /// <summary>Nothing is wrong, and the sender should only slow down.</summary>
    public bool IsBusy { get; }

    public static RequestRefusedException Busy(string reason) => new(reason, isBusy: true);

    public static RequestRefusedException Unavailable(string reason) => new(reason, isBusy: false);
}
