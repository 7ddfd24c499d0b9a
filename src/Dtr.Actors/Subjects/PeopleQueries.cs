using Dtr.Actors.Requests;
using Dtr.Core.Records;
using Dtr.Core.Subjects;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;

namespace Dtr.Actors.Subjects;

/// <summary>Finds and counts people in the subject list, once it holds all that was acknowledged.</summary>
internal sealed class PeopleQueries(Ingress ingress, Database database, Projection projection, TimeProvider clock)
{
    private const int LatestChanges = 8;
    private const int MostAttributes = 20;

    public Task<Page<SubjectState>> FindAsync(PeopleQuery query, CancellationToken cancellation) =>
        ingress.QueryAsync(deadline => SearchAsync(query, deadline), cancellation);

    public Task<PeopleSummary> GetSummaryAsync(CancellationToken cancellation) =>
        ingress.QueryAsync(SummariseAsync, cancellation);

    private static void Check(PeopleQuery query)
    {
        Arguments.CheckPosition(query.After);

        var isTooLarge = query.Words.Length > Limits.IdCharacters || query.Attributes.Count > MostAttributes;
        var texts = query.Attributes.SelectMany(filter => new[] { filter.Name, filter.Value }).Append(query.Words);
        if (isTooLarge || texts.Any(text => RecordRules.CheckValue("", text) is not null))
        {
            throw new DtrException("A search is limited to 200 characters and 20 attributes, and has no NUL.");
        }
    }

    // The subject list matches attributes in any letter case, and a filter asks for the exact value.
    private static bool HasAttributes(SubjectState state, PeopleQuery query) =>
        query.Attributes.All(filter => state.Attributes[filter.Name] == filter.Value);

    private async Task<Page<SubjectState>> SearchAsync(PeopleQuery query, CancellationToken deadline)
    {
        Check(query);
        var limit = Arguments.PageSize(query.Limit);
        await projection.CatchUpAsync(deadline);

        var found = await database.ReadAsync(session => PeopleSearch.FindAsync(session, query, limit + 1), deadline);
        string[] subjects = [.. found.Take(limit)];
        var journals = await new JournalReader(database).ReadAsync(subjects, deadline);

        var states = new List<SubjectState>();
        foreach (var journal in journals)
        {
            states.Add(await StateOfAsync(journal, deadline));
        }

        var next = found.Count > limit ? subjects[^1] : null;
        return new Page<SubjectState>(states.FindAll(state => HasAttributes(state, query)), next);
    }

    // Someone who is set aside is listed as the targets last heard of them, and with nothing scheduled to fire.
    private async Task<SubjectState> StateOfAsync(SubjectJournal journal, CancellationToken deadline)
    {
        if (!journal.IsSetAside)
        {
            return journal.StateAt(journal.HorizonAt(clock.GetUtcNow()));
        }

        var last = await database.ReadAsync(session => ChangeTable.LastOfAsync(session, journal.Subject), deadline);
        return new SubjectState(journal.Subject, last?.State ?? State.Initial, scheduled: []);
    }

    private async Task<PeopleSummary> SummariseAsync(CancellationToken deadline)
    {
        await projection.CatchUpAsync(deadline);
        var counts = await database.ReadAsync(PeopleSearch.CountAsync, deadline);
        var latest = await database.ReadAsync(session => ChangeTable.LatestAsync(session, LatestChanges), deadline);
        return new PeopleSummary(counts, latest);
    }
}
