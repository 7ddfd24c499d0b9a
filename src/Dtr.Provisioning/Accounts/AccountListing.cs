using System.Globalization;

namespace Dtr.Provisioning.Accounts;

/// <summary>
/// Every account of a target, by each key. Listings can leave fields out, so what no account in it has is not taken to
/// be missing from any.
/// </summary>
internal sealed class AccountListing
{
    private readonly Dictionary<string, Account> _byId;
    private readonly Dictionary<AccountKey, ILookup<string, Account>> _byKey;

    public AccountListing(IReadOnlyCollection<Account> accounts, AccountPolicy policy)
    {
        int[] unseenFields =
        [
            .. Enumerable
                .Range(0, policy.Fields.Count)
                .Where(field => accounts.All(account => account.Values[field] is null)),
        ];
        var mayHideIds = accounts.All(account => account.MayHideExternalId);
        _byId = accounts.ToDictionary(
            account => account.Id,
            account => account with { UnseenFields = unseenFields, MayHideExternalId = mayHideIds }
        );
        _byKey = Enum.GetValues<AccountKey>().ToDictionary(key => key, Index);
    }

    public int Count => _byId.Count;

    public IEnumerable<string> Ids => _byId.Keys;

    /// <summary>Whether it is as long as a limit that a server might set, such as 25, 200 or 1,500.</summary>
    public bool MayBeCutOff =>
        Count >= 10 && Count % 5 == 0 && Count.ToString(CultureInfo.InvariantCulture).TrimEnd('0').Length <= 2;

    public Account? ById(string id) => _byId.GetValueOrDefault(id);

    /// <summary>Whether an account that has a value for the key would be found by it.</summary>
    public bool Shows(AccountKey key) => Count == 0 || _byKey[key].Count > 0;

    public List<Account> Find(AccountKey key, string value) => [.. _byKey[key][value]];

    private ILookup<string, Account> Index(AccountKey key) =>
        _byId
            .Values.SelectMany(account => account.ValuesOf(key), KeyValuePair.Create)
            .ToLookup(pair => pair.Value, pair => pair.Key, Account.ComparerOf(key));
}
