using Dtr.Core.Accounts;
using Dtr.Core.Formats;
using Dtr.Core.Subjects;
using Dtr.Provisioning.Accounts;
using Dtr.Provisioning.Settings;
using Dtr.Storage.Accounts;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;

namespace Dtr.Provisioning.Delivery;

/// <summary>Carries out an operator's link or unlink, inside the caller's transaction. It is safe to repeat.</summary>
internal sealed class LinkDecision(Session session, TargetSettings target, LinkOrder order, DateTimeOffset now)
{
    private readonly Links _links = new(session, target, now);

    /// <summary>Returns the account's id.</summary>
    public async Task<string> ApplyAsync()
    {
        var subject = await ReadAsync(order.Subject);
        var account = order.Links ? await LinkAsync(subject) : await UnlinkAsync(subject);
        await new Outbox(session, target, now).LookAgainAsync([subject.Subject]);
        return account;
    }

    private async Task<string> LinkAsync(SubjectChanges subject)
    {
        var from = order.From is null ? null : await ReadAsync(order.From);
        var account = order.Account
            ?? from?.Link?.Account
            ?? AlreadyTaken(subject, from)
            ?? throw new DtrException(
                $"{Text.Quote(order.From)} has no linked account at {target.Name}. Name it with --account ID."
            );

        var owner = await AccountTable.OwnerAsync(session, target.Name, account);
        if (owner is not null && owner != subject.Subject && owner != order.From)
        {
            throw new DtrException(
                $"That account is linked to {Text.Quote(owner)}. To take it from them, use --from in place of --account."
            );
        }

        if (from is not null && owner == from.Subject && owner != subject.Subject)
        {
            await DisownAsync(from, account);
        }

        await DisownedTable.DeleteAsync(session, target.Name, subject.Subject, account);
        await _links.SetAsync(subject.Subject, new AccountLink(account, LinkOrigin.Decided));
        await RecordAsync(subject, AccountAction.Linked, account);
        return account;
    }

    private static string? AlreadyTaken(SubjectChanges subject, SubjectChanges? from) =>
        subject.Link is { } link && from?.Disowned.Contains(link.Account) == true ? link.Account : null;

    private async Task<string> UnlinkAsync(SubjectChanges subject)
    {
        var account = order.Account
            ?? subject.Link?.Account
            ?? subject.Standing?.Account
            ?? throw new DtrException(
                $"{Text.Quote(subject.Subject)} has no account at {target.Name}, and none is in doubt."
            );

        if (subject.Link?.Account == account)
        {
            await _links.SetAsync(subject.Subject, link: null);
        }

        await DisownAsync(subject, account);
        return account;
    }

    private async Task DisownAsync(SubjectChanges subject, string account)
    {
        await DisownedTable.AddAsync(session, target.Name, subject.Subject, account);
        await RecordAsync(subject, AccountAction.Unlinked, account);
    }

    private Task RecordAsync(SubjectChanges subject, AccountAction action, string account)
    {
        var row = new DeliveryRow(subject.Subject, target.Name, subject.Last.Version, now, DeliveryOutcome.Decided)
        {
            Action = action,
            Account = account,
            By = order.By,
        };
        return DeliveryTable.AddAsync(session, [row]);
    }

    private async Task<SubjectChanges> ReadAsync(string subject)
    {
        if (await SubjectReader.ReadAsync(session, target.Name, [subject]) is [var changes])
        {
            return changes;
        }

        if (await SubjectTable.OfAsync(session, [subject]) is [])
        {
            throw new NoSuchSubjectException(subject);
        }

        throw new DtrException(
            $"{Text.Quote(subject)} has not started, so DTR has no account for them yet. Decide once they have."
        );
    }
}
