namespace Dtr.Core.Records;

internal static class Limits
{
    public const int IdCharacters = 200;
    public const int ValueCharacters = 4096;
    public const int RecordAttributes = 200;
    public const int RecordBytes = 64 * 1024;
    public const int SubjectRecords = 100_000;

    /// <summary>One subject's records beyond this are applied in parts.</summary>
    public const int SubmissionBytes = 4 * 1024 * 1024;

    public static readonly TimeSpan ModifiedAhead = TimeSpan.FromDays(1);
}
