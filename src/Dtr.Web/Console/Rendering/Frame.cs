using Dtr.Core.Formats;
using Dtr.Web.Access;

namespace Dtr.Web.Console.Rendering;

/// <summary>What the header of every page shows.</summary>
/// <param name="Session">Null if nobody is signed in, as on a node without tokens.</param>
public sealed record Frame(PathString Path, bool ShowsSections, SessionModel? Session)
{
    internal static Frame Of(HttpContext context)
    {
        var caller = context.Caller();
        var session = caller is { IsSignedIn: true }
            ? new SessionModel(caller.Name, caller.Role.Word(), AntiForgery.IssueProof(context))
            : null;
        return new Frame(context.Request.Path, ShowsSections: caller is not null, session);
    }
}

public sealed record SessionModel(string Name, string Role, string Proof);
