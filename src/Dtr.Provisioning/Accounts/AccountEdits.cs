namespace Dtr.Provisioning.Accounts;

/// <summary>What to write to an account, besides whether it is active.</summary>
/// <param name="ExternalId">Null if the account's is to stay as it is.</param>
internal sealed record AccountEdits(string? ExternalId, IReadOnlyList<FieldEdit> Fields)
{
    public static readonly AccountEdits None = new(ExternalId: null, Fields: []);

    public bool IsEmpty => ExternalId is null && Fields.Count == 0;
}

/// <param name="Index">Which of <see cref="AccountPolicy.Fields"/>.</param>
/// <param name="Value">Null removes the field's value.</param>
internal sealed record FieldEdit(int Index, string? Value);
