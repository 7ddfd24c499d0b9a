using Dtr.Actors.Hosting;
using Dtr.Actors.Requests;
using Dtr.Core.Accounts;
using Dtr.Core.Formats;
using Dtr.Core.Subjects;
using Dtr.Provisioning.Delivery;
using Dtr.Provisioning.Settings;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;

namespace Dtr.Actors.Accounts;

/// <summary>Lets an operator settle whose account is whose. Each decision is kept with the subject's evidence.</summary>
internal sealed class AccountCommands(Ingress ingress, Database database, Projection projection, NodeContext node)
{
    /// <summary>Returns the account's id. The subject is then delivered anew, so the account has not changed yet.</summary>
    /// <exception cref="NoSuchSubjectException">There is no such subject.</exception>
    public Task<string> DecideAsync(LinkOrder asked, CancellationToken cancellation) =>
        ingress.QueryAsync(
            async deadline =>
            {
                var target = node.Settings.Targets.NamedWithAccounts(asked.Target);
                var order = Checked(asked);
                await projection.CatchUpAsync(deadline);
                if (order.Account is { } account && (order.Links || !await IsKnownAsync(order, deadline)))
                {
                    await RequireAccountAsync(target, account, deadline);
                }

                var now = node.Clock.GetUtcNow();
                return await database.WriteAsync(
                    WriteLock.Delivery,
                    session => new LinkDecision(session, target, order, now).ApplyAsync(),
                    deadline
                );
            },
            cancellation
        );

    private static LinkOrder Checked(LinkOrder order)
    {
        if (order.Links && (order.Account is null) == (order.From is null))
        {
            throw new DtrException("Name the account with one of --account ID and --from SUBJECT.");
        }

        if (order.From == order.Subject)
        {
            throw new DtrException("--from names another subject, whose account is to pass to this one.");
        }

        return order with
        {
            Subject = Arguments.Id("subject", order.Subject),
            By = Arguments.Id("operator's name", order.By),
            Account = order.Account is null ? null : Arguments.Id("account", order.Account),
            From = order.From is null ? null : Arguments.Id("earlier subject", order.From),
        };
    }

    // The linked account, and the one in doubt, can be disowned while the target is down.
    private Task<bool> IsKnownAsync(LinkOrder order, CancellationToken deadline) =>
        database.ReadAsync(
            async session =>
                await SubjectReader.ReadAsync(session, order.Target, [order.Subject]) is [var subject]
                && (subject.Link?.Account == order.Account || subject.Standing?.Account == order.Account),
            deadline
        );

    private async Task RequireAccountAsync(TargetSettings target, string account, CancellationToken deadline)
    {
        using var connector = (IAccountConnector)target.Connector.CreateConnector(target, database, node.Clock);
        try
        {
            if (account.Trim('.') is "" || (await connector.GetAsync(account, deadline))?.Id != account)
            {
                throw new DtrException(
                    $"{target.Name} has no account {Text.Quote(account)}. Give the id that the target has for it, as dtr accounts shows it."
                );
            }
        }
        catch (Exception fault) when (fault is TargetException or TargetPausedException)
        {
            throw new DtrException(
                $"{target.Name} could not be asked about the account: {fault.Message}. Nothing was changed.",
                fault
            );
        }
    }
}
