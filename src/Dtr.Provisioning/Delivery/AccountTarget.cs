using Dtr.Core.Accounts;
using Dtr.Provisioning.Accounts;
using Dtr.Provisioning.Settings;
using Dtr.Storage.Accounts;
using Dtr.Storage.Databases;

namespace Dtr.Provisioning.Delivery;

/// <summary>A target that has accounts: what its attempts and its syncs share.</summary>
internal sealed class AccountTarget(
    TargetSettings settings,
    IAccountConnector connector,
    Database database,
    MassChangeGuard guard,
    TimeProvider clock
) : IDisposable
{
    public TargetSettings Settings => settings;

    public IAccountConnector Connector => connector;

    public TimeProvider Clock => clock;

    public SubjectDirectory Subjects { get; } = new(settings.Name, connector.Policy, database, clock);

    public Restraints Restraints { get; } = new(settings, database, guard, clock);

    /// <param name="notBefore">The answer to a search must hold every account that was there at this time.</param>
    public async Task<IReadOnlyList<Account>> AskAsync(
        AccountQuestion question,
        DateTimeOffset notBefore,
        CancellationToken cancellation
    ) =>
        question switch
        {
            AccountQuestion.ById byId => await GetAsync(byId.Id, cancellation),
            AccountQuestion.Whole whole => await GetAsync(whole.Id, cancellation),
            _ => await connector.FindAsync((AccountQuestion.Search)question, notBefore, cancellation),
        };

    /// <summary>False if the subject's link, or the account's, is no longer what the plan was made from.</summary>
    /// <param name="formerOwner">The subject that the account may be taken from.</param>
    public Task<bool> TryLinkAsync(
        SubjectChanges subject,
        AccountLink link,
        string? formerOwner,
        CancellationToken cancellation
    ) =>
        database.WriteAsync(
            WriteLock.Delivery,
            async session =>
            {
                var owner = await AccountTable.OwnerAsync(session, settings.Name, link.Account);
                var isFree = owner is null || owner == subject.Subject || owner == formerOwner;
                return isFree
                    && await new Links(session, settings, clock.GetUtcNow()).TryReplaceAsync(
                        subject.Subject,
                        subject.Link,
                        link
                    );
            },
            cancellation
        );

    public void Dispose() => Subjects.Dispose();

    private async Task<Account[]> GetAsync(string id, CancellationToken cancellation) =>
        await connector.GetAsync(id, cancellation) is { } account ? [account] : [];
}
