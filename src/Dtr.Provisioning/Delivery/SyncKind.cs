namespace Dtr.Provisioning.Delivery;

/// <summary>Why a target's accounts are compared with their subjects.</summary>
internal enum SyncKind
{
    Operator,

    /// <summary>An operator's sync of a target that has not caught up yet.</summary>
    OperatorsCatchUp,

    CatchUp,

    /// <summary>By <c>sync-every</c>. It disables leavers, and only reports the rest.</summary>
    Scheduled,

    /// <summary>The one look at the links and evidence of format 1. It only reports.</summary>
    AfterUpgrade,
}

internal static class SyncKinds
{
    public static bool IsOperators(this SyncKind kind) => kind is SyncKind.Operator or SyncKind.OperatorsCatchUp;

    public static bool IsCatchUp(this SyncKind kind) => kind is SyncKind.CatchUp or SyncKind.OperatorsCatchUp;

    public static bool RepairsAll(this SyncKind kind) => kind.IsOperators() || kind.IsCatchUp();
}
