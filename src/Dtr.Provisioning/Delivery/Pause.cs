namespace Dtr.Provisioning.Delivery;

/// <summary>Why a whole target is left alone, and for how long.</summary>
internal abstract record Pause
{
    /// <summary>How long a target is left alone when nothing tells when its trouble will end.</summary>
    public static readonly TimeSpan UsualLength = TimeSpan.FromSeconds(30);

    public abstract DateTimeOffset EndIfBegunAt(DateTimeOffset start);

    /// <summary>The target is down.</summary>
    public sealed record Outage(TimeSpan Length) : Pause
    {
        public override DateTimeOffset EndIfBegunAt(DateTimeOffset start) => start + Length;
    }

    /// <summary>The target is up, and wants fewer requests.</summary>
    public sealed record RateLimit(TimeSpan Length) : Pause
    {
        public override DateTimeOffset EndIfBegunAt(DateTimeOffset start) => start + Length;
    }

    /// <summary>A secret or the URL is wrong. It is tried now and then, since someone may have mended it.</summary>
    public sealed record WrongSettings : Pause
    {
        public override DateTimeOffset EndIfBegunAt(DateTimeOffset start) => start + UsualLength;
    }

    /// <summary>The target wants nothing more, until an operator runs <c>dtr targets retry</c>.</summary>
    public sealed record UntilRetry : Pause
    {
        public override DateTimeOffset EndIfBegunAt(DateTimeOffset start) => DateTimeOffset.MaxValue;
    }
}
