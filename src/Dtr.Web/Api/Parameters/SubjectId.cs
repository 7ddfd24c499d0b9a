namespace Dtr.Web.Api.Parameters;

/// <summary>
/// The <c>{id}</c> of a path, decoded exactly once: <see cref="Requests.RawPath"/> left it as it was sent.
/// </summary>
internal readonly record struct SubjectId(string Value)
{
    /// <summary>The framework calls this to bind a handler's parameter. The node checks the id itself.</summary>
    public static bool TryParse(string text, out SubjectId id)
    {
        id = new SubjectId(Uri.UnescapeDataString(text));
        return true;
    }
}
