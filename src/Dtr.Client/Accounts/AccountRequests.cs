using System.Runtime.CompilerServices;
using Dtr.Core.Accounts;
using Dtr.Protocol.Accounts;
using Dtr.Protocol.Remoting;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Client.Accounts;

internal static class AccountRequests
{
    /// <summary>By subject, and then by target.</summary>
    public static async IAsyncEnumerable<AccountLine> GetAccountsAsync(
        this DtrClient client,
        AccountsQuery query,
        [EnumeratorCancellation] CancellationToken cancellation = default
    )
    {
        var after = query.After;
        while (after is not null)
        {
            var asked = query with { After = after };
            var reply = await client.AskAsync(new Wire.Request { Accounts = asked.ToWire() }, cancellation);
            var page = reply.Accounts.ToModel();
            foreach (var line in page.Items)
            {
                yield return line;
            }

            after = page.Next;
        }
    }

    /// <summary>One subject's accounts. A node that is too old to keep them has none to tell of.</summary>
    public static async Task<List<AccountLine>> GetKnownAccountsAsync(
        this DtrClient client,
        string subject,
        CancellationToken cancellation = default
    )
    {
        try
        {
            var lines = client.GetAccountsAsync(new AccountsQuery(subject), cancellation);
            return await lines.ToListAsync(cancellation).ConfigureAwait(false);
        }
        catch (DtrException refusal) when (refusal.Message == Refusals.UnknownRequest)
        {
            return [];
        }
    }

    /// <summary>Returns the account's id. The account itself has not changed yet.</summary>
    public static async Task<string> DecideLinkAsync(
        this DtrClient client,
        LinkOrder order,
        CancellationToken cancellation = default
    )
    {
        var reply = await client.AskAsync(new Wire.Request { Link = order.ToWire() }, cancellation);
        return reply.Link.Account;
    }
}
