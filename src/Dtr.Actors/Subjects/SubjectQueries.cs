using Dtr.Actors.Requests;
using Dtr.Core.Explanations;
using Dtr.Core.Subjects;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;

namespace Dtr.Actors.Subjects;

/// <summary>
/// Answers from the journal, through the pure core. It wakes no actor, and sees all that was acknowledged.
/// </summary>
internal sealed class SubjectQueries(Ingress ingress, Database database, TimeProvider clock)
{
    /// <summary>Null if there is no such subject.</summary>
    public Task<SubjectState?> GetStateAsync(SubjectQuery query, CancellationToken cancellation) =>
        AnswerAsync(query, (journal, horizon) => journal.StateAt(horizon), cancellation);

    /// <summary>Every stored record in order of arrival, with its verdict. Null if there is no such subject.</summary>
    public Task<List<ExplainedRecord>?> GetHistoryAsync(SubjectQuery query, CancellationToken cancellation) =>
        AnswerAsync(query, Explainer.Explain, cancellation);

    /// <summary>A page of every subject's state, in order.</summary>
    public Task<Page<SubjectState>> ExportAsync(DateTimeOffset? at, string after, CancellationToken cancellation) =>
        ingress.QueryAsync(
            async deadline =>
            {
                Arguments.CheckPosition(after);
                var now = clock.GetUtcNow();
                var page = await database.ReadAsync(session => JournalTable.PageAsync(session, after), deadline);
                var states = page.Subjects.ConvertAll(journal => journal.StateAt(at ?? journal.HorizonAt(now)));
                return new Page<SubjectState>(states, page.Last);
            },
            cancellation
        );

    private Task<T?> AnswerAsync<T>(
        SubjectQuery query,
        Func<SubjectJournal, DateTimeOffset, T> answer,
        CancellationToken cancellation
    )
        where T : class =>
        ingress.QueryAsync(
            async deadline =>
            {
                var subject = Arguments.Id("subject", query.Subject);
                var journal = await database.ReadAsync(session => JournalTable.OfAsync(session, subject), deadline);
                if (journal is null)
                {
                    return null;
                }

                var horizon = query.At ?? journal.HorizonAt(clock.GetUtcNow());
                return answer(journal.KnownAt(query.KnownAt), horizon);
            },
            cancellation
        );
}
