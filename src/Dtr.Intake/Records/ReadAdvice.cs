namespace Dtr.Intake.Records;

/// <summary>How the caller of a reader can give a zone or an encoding, so that a rejection names the way out.</summary>
/// <param name="ZoneOption">What the caller writes to name a zone.</param>
/// <param name="NotUtf8">What is said of text that is not UTF-8.</param>
internal sealed record ReadAdvice(string ZoneOption, string NotUtf8)
{
    public static readonly ReadAdvice CommandLine = new(
        "--time-zone",
        "is not UTF-8; save the file as UTF-8, or name its code page, as in --encoding windows-1252"
    );

    /// <summary>A request's body is always UTF-8, so there is no encoding to name.</summary>
    public static readonly ReadAdvice Http = new("?timeZone=", "is not UTF-8");
}
