namespace Dtr.Provisioning.Http;

/// <summary>An attempt failed, and will be made again. The message may hold attribute values, so it is stored and never logged.</summary>
internal sealed class TargetException(string message) : Exception(message)
{
    /// <summary>Trying again is unlikely to help until someone acts.</summary>
    public bool NeedsPerson { get; init; }

    /// <summary>The request may have taken effect, or may yet.</summary>
    public bool IsInDoubt { get; init; }

    /// <summary>The trouble is the whole target's, so nothing is sent to it for this long. The message of such a failure may be logged.</summary>
    public TimeSpan? Pause { get; init; }

    /// <summary>The pause is for a rate limit, and not for an outage.</summary>
    public bool IsThrottled { get; init; }
}
