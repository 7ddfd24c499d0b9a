using Dtr.Core.Accounts;
using Dtr.Core.Formats;
using Dtr.Provisioning.Delivery;
using Dtr.Provisioning.Http;
using Dtr.Provisioning.Settings;
using Dtr.Storage.Accounts;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;

namespace Dtr.Provisioning.Scim;

/// <summary>Compares every subject that has announced a change with a listing of the target's accounts. It changes nothing.</summary>
internal sealed class DriftSurvey(string target, ScimSettings settings, ScimClient client, Database database)
{
    private const int PageSubjects = 1000;

    private readonly Dictionary<string, Account> _byId = [];
    private readonly Dictionary<string, string> _linkedNow = [];
    private ILookup<string?, Account> _byExternalId = null!;
    private ILookup<string, Account> _byMatch = null!;

    public List<Drift> Drift { get; } = [];

    /// <summary>Each subject's newest change, without its attributes, and whether its account differs.</summary>
    public List<(Change Change, bool Differs)> Subjects { get; } = [];

    public int Accounts => _byId.Count;

    /// <summary>Subjects whose account is active now.</summary>
    public int Active { get; private set; }

    public int Deactivations { get; private set; }

    public int Reactivations { get; private set; }

    public async Task RunAsync(CancellationToken cancellation)
    {
        await client.ForEachAsync(user => Keep(Account.Of(user, settings)), cancellation);
        _byExternalId = _byId.Values.ToLookup(account => account.ExternalId);
        _byMatch = _byId
            .Values.SelectMany(account => account.MatchValues, (account, value) => (account, value))
            .ToLookup(match => match.value, match => match.account, StringComparer.OrdinalIgnoreCase);

        await new Projection(database).CatchUpAsync(cancellation);
        for (var after = ""; after is not null; )
        {
            after = await database.ReadAsync(session => PageAsync(session, after), cancellation);
        }

        void Keep(Account account) => _byId[account.Id] = account;
    }

    private async Task<string?> PageAsync(Session session, string after)
    {
        var subjects = await SubjectTable.AfterAsync(session, after, PageSubjects);
        var links = await AccountTable.OfAsync(session, target, subjects);
        foreach (
            var changes in await ChangeTable.OfAsync(
                session,
                subjects.ConvertAll(subject => new SubjectVersion(subject, 0))
            )
        )
        {
            var parcel = new Parcel([.. changes], links.GetValueOrDefault(changes.Key));
            var (action, detail) = Judge(parcel);
            Subjects.Add(
                (
                    parcel.Change with
                    {
                        State = new(parcel.Change.State.Status, parcel.Change.State.Held, AttributeSet.Empty),
                    },
                    action is not null
                )
            );
            if (action is not null)
            {
                Drift.Add(new Drift(changes.Key, action.Value, detail));
            }
        }

        return subjects.LastOrDefault();
    }

    private (DriftAction? Action, string Detail) Judge(Parcel parcel)
    {
        var wish = new Wish(parcel, settings);
        try
        {
            var own =
                parcel.Account is { } id && _byId.TryGetValue(id, out var linked) && wish.StillOwns(linked)
                    ? linked
                    : wish.Own(_byExternalId[wish.ExternalId]);
            if ((own ?? Matched(wish)) is not { } account)
            {
                return (wish.Active ? DriftAction.Create : null, "");
            }

            Active += account.Active ? 1 : 0;
            Deactivations += account.Active && !wish.Active ? 1 : 0;
            Reactivations += !account.Active && wish.Active ? 1 : 0;
            var places = string.Join(
                ", ",
                wish.Differences(account).Select(difference => difference.Path.Filterable.Split(':')[^1])
            );
            DriftAction? action =
                account.Active != wish.Active ? (wish.Active ? DriftAction.Reactivate : DriftAction.Deactivate)
                : places is "" ? null
                : own is null ? DriftAction.Link
                : DriftAction.Update;
            return (
                action,
                $"account {account.Id}{(own is null ? $", matched by {settings.MatchBy?.Attribute} {Text.Quote(wish.MatchValue)}" : "")}{(places is "" ? "" : $"; sets {places}")}"
            );
        }
        catch (TargetException unclear)
        {
            return (DriftAction.NeedsPerson, unclear.Message);
        }
    }

    private Account? Matched(Wish wish) =>
        wish.MatchValue is null || wish.Match(_byMatch[wish.MatchValue]) is not { } account ? null
        : _linkedNow.TryGetValue(account.Id, out var owner) ? wish.Taken(owner)
        : !wish.Active || _linkedNow.TryAdd(account.Id, wish.Subject) ? account
        : null;
}
