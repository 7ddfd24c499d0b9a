using Dtr.Actors.Requests;
using Dtr.Core.Explanations;
using Dtr.Core.Subjects;
using Dtr.Storage.Subjects;

namespace Dtr.Actors.Subjects;

/// <summary>
/// Answers from the journal, through the pure core. It wakes no actor, and sees all that was acknowledged.
/// </summary>
internal sealed class SubjectQueries(Ingress ingress, JournalReader journals, TimeProvider clock)
{
    /// <summary>Null if there is no such subject.</summary>
    public Task<SubjectState?> GetStateAsync(SubjectQuery query, CancellationToken cancellation) =>
        AnswerAsync(query, (journal, horizon) => journal.StateAt(horizon), cancellation);

    /// <summary>Every stored record in order of arrival, with its verdict. Null if there is no such subject.</summary>
    public Task<List<ExplainedRecord>?> GetHistoryAsync(SubjectQuery query, CancellationToken cancellation) =>
        AnswerAsync(query, Explainer.Explain, cancellation);

    public Task<ExportPage> ExportAsync(DateTimeOffset? at, string after, CancellationToken cancellation) =>
        ingress.QueryAsync(deadline => ReadExportAsync(at, after, deadline), cancellation);

    private async Task<ExportPage> ReadExportAsync(DateTimeOffset? at, string after, CancellationToken deadline)
    {
        Arguments.CheckPosition(after);
        var now = clock.GetUtcNow();
        var page = await journals.ReadPageAsync(after, deadline);

        var whole = page.Subjects.Where(journal => !journal.IsSetAside);
        var states = whole.Select(journal => journal.StateAt(at ?? journal.HorizonAt(now)));
        var setAside = page.Subjects.Where(journal => journal.IsSetAside).Select(journal => journal.Subject);
        return new ExportPage([.. states], [.. setAside], page.Last);
    }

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
                if (await journals.ReadAsync(subject, deadline) is not { } journal)
                {
                    return null;
                }

                if (journal.IsSetAside)
                {
                    throw new SubjectSetAsideException(subject);
                }

                var horizon = query.At ?? journal.HorizonAt(clock.GetUtcNow());
                return answer(journal.KnownAt(query.KnownAt), horizon);
            },
            cancellation
        );
}
