namespace Dtr.Harness.Peers;

/// <summary>An error that <see cref="DialectServer"/> answers with.</summary>
internal sealed class ScimRefusalException(int status, string detail) : Exception(detail)
{
    public int Status => status;

    /// <summary>In seconds.</summary>
    public int? RetryAfter { get; init; }
}
