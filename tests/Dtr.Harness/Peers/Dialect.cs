namespace Dtr.Harness.Peers;

/// <summary>Habits of real SCIM services. Each models one habit, and none was compared with a live service.</summary>
[Flags]
public enum Dialect
{
    /// <summary>RFC 7644, with filters of the form PATH eq VALUE.</summary>
    Plain = 0,

    /// <summary>A search by externalId always finds nobody.</summary>
    EmptyFilter = 1 << 0,

    /// <summary>A search by externalId gets 400.</summary>
    RefusedFilter = 1 << 1,

    /// <summary>A search by externalId is answered like a listing.</summary>
    IgnoredIdFilter = 1 << 2,

    /// <summary>Every search is answered like a listing.</summary>
    IgnoredFilter = 1 << 3,

    /// <summary>An externalId is stored and can be searched, but is never returned.</summary>
    NoExternalId = 1 << 4,

    /// <summary>Searches and listings hold fewer fields than a GET by id.</summary>
    ThinSearch = 1 << 5,

    /// <summary>A listing ignores startIndex, counts only its page, and goes on only by cursor.</summary>
    Cursor = 1 << 6,

    /// <summary>A listing has only the first page, though it counts everyone.</summary>
    CutOff = 1 << 7,

    /// <summary>A listing has only the first page, and nothing in it says that there are more.</summary>
    SilentlyCutOff = 1 << 8,

    /// <summary>Past a number of requests comes 403, with x-ratelimit headers and no Retry-After.</summary>
    RateLimit403 = 1 << 9,

    /// <summary>Tokens come from /oauth/token, and get 403 once they have ended.</summary>
    ExpiringToken = 1 << 10,

    /// <summary>A request to the account whose userName is busy gets 503, with a Retry-After of an hour.</summary>
    BusyAccount = 1 << 11,

    /// <summary>A manager must be an object whose value is an existing account's id.</summary>
    StrictManager = 1 << 12,

    /// <summary>A title of more than 40 characters gets 400.</summary>
    ShortTitle = 1 << 13,

    /// <summary>A deactivation is accepted, and the account stays enabled.</summary>
    IgnoredDeactivation = 1 << 14,

    /// <summary>User names and addresses are stored in lower case.</summary>
    LowerCase = 1 << 15,
}
