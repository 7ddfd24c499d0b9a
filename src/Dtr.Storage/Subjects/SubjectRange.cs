namespace Dtr.Storage.Subjects;

/// <summary>The subjects after one, up to and including another or to the end.</summary>
internal sealed record SubjectRange(string After, string? Last)
{
    /// <summary>The parameters of the condition that <see cref="Covers"/> gives.</summary>
    public object[] Arguments => Last is null ? [After] : [After, Last];

    public string Covers(string column) => Last is null ? $"{column} > $1" : $"{column} > $1 AND {column} <= $2";
}
