using Dtr.Core.Formats;

namespace Dtr.Core.Accounts;

// The names are on disk and on the wire.
internal enum DriftAction
{
    /// <summary>A client's reading of an action that a newer node has added.</summary>
    Unknown = 0,
    Create,
    Link,
    Update,
    Deactivate,
    Reactivate,
    NeedsPerson,
}

/// <summary>An account that differs from its subject, and what would mend it.</summary>
internal sealed record Drift(string Subject, DriftAction Action, string Detail)
{
    /// <summary>For drift that was only reported.</summary>
    public string Describe() =>
        Action switch
        {
            DriftAction.NeedsPerson => Detail,
            DriftAction.Create => "it has no account; dtr targets sync would create one",
            _ => $"it has drifted; dtr targets sync would {Action.Word()} {Detail}",
        };
}
