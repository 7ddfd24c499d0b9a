namespace Dtr.Intake.Exports;

/// <summary>An export that cannot be imported as it is.</summary>
/// <param name="detail">For whoever has the file before them. It may quote unmapped cells, so it is never stored.</param>
internal sealed class ExportRefusedException(string cause, string? detail = null)
    : DtrException(detail is null ? cause : $"{cause} {detail}")
{
    public string Cause => cause;
}
