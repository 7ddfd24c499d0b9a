namespace Dtr.Provisioning.Scim;

/// <param name="Total">How many users the server says there are on all pages together. Null if it does not say.</param>
/// <param name="NextCursor">Null on the last page, and from a server that pages by index.</param>
internal sealed record UserPage(List<ScimUser> Users, int? Total, string? NextCursor);
