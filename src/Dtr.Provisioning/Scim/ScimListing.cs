using Dtr.Provisioning.Delivery;

namespace Dtr.Provisioning.Scim;

/// <summary>One walk through all of a server's users, by index (RFC 7644) or by cursor (RFC 9865).</summary>
internal sealed class ScimListing(ScimClient client, CancellationToken cancellation)
{
    public const int PageUsers = 100;

    // Servers cap a page at a round number.
    private const int Round = 10;

    private readonly HashSet<string?> _seenIds = [];

    /// <summary>Visits each user once. It throws if it cannot be sure that those were all.</summary>
    public async Task ReadAsync(Action<ScimUser> visit)
    {
        var first = await client.PageAsync($"startIndex=1&count={PageUsers}", cancellation);
        Take(first, visit);
        if (first.NextCursor is not null)
        {
            await FollowCursorsAsync(first, visit);
        }
        else if (first.Total > first.Users.Count)
        {
            await ReadToTotalAsync(first, visit);
        }
        else if (first.Users.Count >= Round && !await IsRealTotalAsync(first))
        {
            await ReadWithoutTotalAsync(first, visit);
        }
        else
        {
            RequireAll(first.Total);
        }
    }

    private async Task ReadToTotalAsync(UserPage first, Action<ScimUser> visit)
    {
        var page = first;
        var position = first.Users.Count;
        var hasNew = position > 0;
        while (hasNew && position < page.Total)
        {
            page = await PageAtAsync(position);
            hasNew = Take(page, visit);
            position += page.Users.Count;
        }

        if (hasNew || !await TryCursorsAsync(visit))
        {
            RequireAll(page.Total ?? first.Total);
        }
    }

    // Some servers count only the page, so that a listing that they cut off looks whole.
    private async Task<bool> IsRealTotalAsync(UserPage first)
    {
        var one = await client.PageAsync("startIndex=1&count=1", cancellation);
        return one.Users.Count == 1 && one.Total >= first.Users.Count && one.Total <= first.Total;
    }

    private async Task ReadWithoutTotalAsync(UserPage first, Action<ScimUser> visit)
    {
        if (await TryCursorsAsync(visit))
        {
            return;
        }

        var position = first.Users.Count;
        var page = await PageAtAsync(position);
        while (Take(page, visit))
        {
            position += page.Users.Count;
            page = await PageAtAsync(position);
        }

        var ignoresIndex = page.Users.Count > 0;
        if (ignoresIndex && position % Round == 0)
        {
            throw new TargetException(
                $"it lists {position} users, and pages neither by index nor by cursor, so there may be more"
            );
        }
    }

    /// <summary>False if the server shows no sign of knowing cursors.</summary>
    private async Task<bool> TryCursorsAsync(Action<ScimUser> visit)
    {
        UserPage first;
        try
        {
            first = await client.PageAsync($"cursor=&count={PageUsers}", cancellation);
        }
        catch (TargetException refusal) when (refusal.IsRefusal)
        {
            return false;
        }

        if (first is { NextCursor: null, Total: not null })
        {
            return false;
        }

        Take(first, visit);
        await FollowCursorsAsync(first, visit);
        return true;
    }

    private async Task FollowCursorsAsync(UserPage first, Action<ScimUser> visit)
    {
        var followed = new HashSet<string>();
        var page = first;
        while (page.NextCursor is { } cursor)
        {
            if (!followed.Add(cursor))
            {
                throw new TargetException("its listing goes round in a circle");
            }

            page = await client.PageAsync($"cursor={Uri.EscapeDataString(cursor)}&count={PageUsers}", cancellation);
            Take(page, visit);
        }

        RequireAll(page.Total);
    }

    private Task<UserPage> PageAtAsync(int position) =>
        client.PageAsync($"startIndex={position + 1}&count={PageUsers}", cancellation);

    /// <summary>Returns whether the page had anyone new.</summary>
    private bool Take(UserPage page, Action<ScimUser> visit)
    {
        var before = _seenIds.Count;
        foreach (var user in page.Users)
        {
            if (_seenIds.Add(user.Id))
            {
                visit(user);
            }
        }

        return _seenIds.Count > before;
    }

    private void RequireAll(int? total)
    {
        if (_seenIds.Count < total)
        {
            throw new TargetException(
                $"it has {total} users but listed {_seenIds.Count}, as happens when they change during a listing"
            );
        }
    }
}
