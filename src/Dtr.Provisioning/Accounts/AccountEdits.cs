namespace Dtr.Provisioning.Accounts;

/// <summary>What to write to an account, besides whether it is active.</summary>
/// <param name="ExternalId">Null if the account's is to stay as it is.</param>
internal sealed record AccountEdits(string? ExternalId, IReadOnlyList<FieldEdit> Fields)
{
    public static readonly AccountEdits None = new(ExternalId: null, Fields: []);

    public bool IsEmpty => ExternalId is null && Fields.Count == 0;

    /// <summary>The same edits, one at a time.</summary>
    public IEnumerable<AccountEdits> Split()
    {
        var fields = Fields.Select(field => new AccountEdits(ExternalId: null, [field]));
        return ExternalId is null ? fields : fields.Prepend(new AccountEdits(ExternalId, []));
    }

    /// <summary>For people: the names of what is written.</summary>
    public string Describe(AccountPolicy policy)
    {
        var labels = Fields.Select(edit => policy.Fields[edit.Index].Label);
        return string.Join(", ", ExternalId is null ? labels : labels.Prepend("externalId"));
    }
}

/// <param name="Index">Which of <see cref="AccountPolicy.Fields"/>.</param>
/// <param name="Value">Null removes the field's value.</param>
internal sealed record FieldEdit(int Index, string? Value);
