namespace Dtr.Provisioning.Delivery;

/// <summary>
/// A request to a target failed, and will be made again.
/// The message may hold attribute values, so it is stored and never logged.
/// </summary>
internal sealed class TargetException(string message) : Exception(message)
{
    /// <inheritdoc cref="Failure.NeedsPerson"/>
    public bool NeedsPerson { get; init; }

    /// <inheritdoc cref="Failure.IsInDoubt"/>
    public bool IsInDoubt { get; init; }

    /// <inheritdoc cref="Failure.RetryAfter"/>
    public TimeSpan? RetryAfter { get; init; }

    /// <summary>The target understood the request, and will not take something in it.</summary>
    public bool IsRefusal { get; init; }

    /// <summary>It answers a request to one account, so the others may be fine.</summary>
    public bool IsAboutOneAccount { get; init; }

    public Failure ToFailure() =>
        new(Message)
        {
            NeedsPerson = NeedsPerson,
            IsInDoubt = IsInDoubt,
            RetryAfter = RetryAfter,
        };
}
