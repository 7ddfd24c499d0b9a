using System.Globalization;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;

namespace Dtr.Provisioning.Delivery;

/// <summary>
/// Who has or once had each value of a few attributes. It is made from the feed when it is first needed, which a target
/// whose accounts are all linked never comes to, and then follows the feed.
/// </summary>
internal sealed class NameIndex(IEnumerable<string> attributes, Database database) : IDisposable
{
    private const int PageChanges = 5000;

    private readonly SemaphoreSlim _turn = new(1);
    private readonly Dictionary<string, Dictionary<string, string[]>> _holders = attributes.ToDictionary(
        attribute => attribute,
        _ => new Dictionary<string, string[]>(StringComparer.OrdinalIgnoreCase)
    );

    private long _cursor;

    public async Task<string[]> HoldersAsync(string attribute, string value, CancellationToken cancellation)
    {
        await _turn.WaitAsync(cancellation);
        try
        {
            await database.ReadAsync(FollowFeedAsync, cancellation);
            return _holders[attribute].GetValueOrDefault(value, []);
        }
        finally
        {
            _turn.Release();
        }
    }

    public void Dispose() => _turn.Dispose();

    /// <summary>Returns the cursor that it has reached.</summary>
    private async Task<long> FollowFeedAsync(Session session)
    {
        var head = await ChangeTable.HeadAsync(session);

        // A database that went back uses its cursors again.
        if (head < _cursor)
        {
            _cursor = 0;
        }

        while (_cursor < head)
        {
            var page = await ChangeTable.AfterAsync(session, _cursor, subject: null, PageChanges);
            foreach (var change in page.Items)
            {
                Add(change);
            }

            _cursor = page.Next is null ? head : long.Parse(page.Next, CultureInfo.InvariantCulture);
        }

        return _cursor;
    }

    private void Add(Change change)
    {
        foreach (var (attribute, byValue) in _holders)
        {
            if (change.State.Attributes[attribute] is not { } value)
            {
                continue;
            }

            var holders = byValue.GetValueOrDefault(value, []);
            if (!holders.Contains(change.Subject))
            {
                byValue[value] = [.. holders, change.Subject];
            }
        }
    }
}
