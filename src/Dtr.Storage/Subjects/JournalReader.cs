using Dtr.Core.Subjects;
using Dtr.Storage.Databases;

namespace Dtr.Storage.Subjects;

/// <summary>
/// Reads subjects' journals, and lists any damage that it meets, so that every node comes to know of it.
/// </summary>
internal sealed class JournalReader(Database database)
{
    /// <summary>Null if there is no such subject.</summary>
    public async Task<SubjectJournal?> ReadAsync(string subject, CancellationToken cancellation)
    {
        var journals = await ReadAsync([subject], cancellation);
        return journals[0].Exists ? journals[0] : null;
    }

    /// <summary>One journal for each of these subjects, in the same order. An unknown subject's is empty.</summary>
    public async Task<List<SubjectJournal>> ReadAsync(string[] subjects, CancellationToken cancellation)
    {
        var journals = await database.ReadAsync(session => JournalTable.ReadAsync(session, subjects), cancellation);
        await ListDamageAsync(journals, cancellation);
        return journals;
    }

    public async Task<JournalPage> ReadPageAsync(string after, CancellationToken cancellation)
    {
        var page = await database.ReadAsync(session => JournalTable.PageAsync(session, after), cancellation);
        await ListDamageAsync(page.Subjects, cancellation);
        return page;
    }

    private async Task ListDamageAsync(List<SubjectJournal> journals, CancellationToken cancellation)
    {
        if (journals.Exists(journal => journal.IsSetAside))
        {
            await database.WriteAsync(WriteLock.None, session => DamageTable.AddAsync(session, journals), cancellation);
        }
    }
}
