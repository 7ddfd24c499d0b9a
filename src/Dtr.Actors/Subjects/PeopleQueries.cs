using Dtr.Actors.Requests;
using Dtr.Core.Records;
using Dtr.Protocol.Subjects;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Actors.Subjects;

/// <summary>Finds and counts people in the subject list, once it holds all that was acknowledged.</summary>
internal sealed class PeopleQueries(Database database, Projection projection, TimeProvider clock)
{
    private const int LatestChanges = 8;

    public async Task<Wire.PeoplePage> FindAsync(Wire.PeopleQuery query, CancellationToken cancellation)
    {
        var (_, limit) = (Arguments.Position(query.After), Arguments.PageSize(query.Limit));
        if (
            query.Words.Length > Limits.IdCharacters
            || query.Attributes.Count > 20
            || query
                .Attributes.SelectMany(attribute => new[] { attribute.Name, attribute.Value })
                .Append(query.Words)
                .Any(text => RecordRules.CheckValue("", text) is not null)
        )
        {
            throw new DtrException("A search is limited to 200 characters and 20 attributes, and has no NUL.");
        }

        await projection.CatchUpAsync(cancellation);
        var found = await database.ReadAsync(
            session => PeopleSearch.FindAsync(session, query, limit + 1),
            cancellation
        );
        var journals = await database.ReadAsync(
            session => JournalTable.ReadAsync(session, [.. found.Take(limit)]),
            cancellation
        );
        var states = journals
            .Select(journal => journal.StateAt(journal.HorizonAt(clock.GetUtcNow())))
            .Where(state => query.Attributes.All(attribute => state.Attributes[attribute.Name] == attribute.Value))
            .Select(state => state.ToWire());
        return found.Count > limit
            ? new() { States = { states }, Next = found[limit - 1] }
            : new() { States = { states } };
    }

    public async Task<Wire.Census> CountAsync(CancellationToken cancellation)
    {
        await projection.CatchUpAsync(cancellation);
        var census = await database.ReadAsync(PeopleSearch.CountAsync, cancellation);
        census.Latest.AddRange(
            (await database.ReadAsync(session => ChangeTable.LatestAsync(session, LatestChanges), cancellation)).Select(
                change => change.ToWire()
            )
        );
        return census;
    }
}
