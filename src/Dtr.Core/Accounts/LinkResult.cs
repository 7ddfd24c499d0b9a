namespace Dtr.Core.Accounts;

/// <summary>An operator's decision, as it was recorded. The account itself has not changed yet.</summary>
internal sealed record LinkResult(string Subject, string Target, string Account, bool Linked);
