using System.Globalization;
using Dtr.Actors.Hosting;
using Dtr.Actors.Requests;
using Dtr.Core.Formats;
using Dtr.Core.Imports;
using Dtr.Storage.Databases;
using Dtr.Storage.Imports;

namespace Dtr.Actors.Imports;

/// <summary>The log of imports, and what an operator can say of a run.</summary>
internal sealed class ImportLog(Ingress ingress, Database database, NodeContext node)
{
    /// <summary>Adds the run, or replaces the one with its token. Returns it with its id.</summary>
    public Task<ImportRun> WriteAsync(RunDetails details, CancellationToken cancellation) =>
        ChangeAsync(session => WriteAsync(session, Checked(details)), cancellation);

    /// <summary>Newest first.</summary>
    /// <param name="source">Null for every source.</param>
    /// <param name="after">The last page's <c>Next</c>, or empty.</param>
    public Task<Page<ImportRun>> ListAsync(string? source, string after, int limit, CancellationToken cancellation) =>
        ingress.QueryAsync(
            deadline => database.ReadAsync(session => ReadPageAsync(session, source, after, limit), deadline),
            cancellation
        );

    /// <summary>Null if there is no such run.</summary>
    public Task<RunDetails?> FindAsync(long id, CancellationToken cancellation) =>
        ingress.QueryAsync(deadline => database.ReadAsync(session => FindAsync(session, id), deadline), cancellation);

    /// <summary>Lets the run's file pass the guard, with no more than the changes that stopped it.</summary>
    public Task<ImportRun> ApproveAsync(long id, string by, CancellationToken cancellation) =>
        ChangeAsync(session => ApproveAsync(session, id, SignatureOf(by)), cancellation);

    /// <summary>The run no longer needs attention, and an approval of it is withdrawn.</summary>
    public Task<ImportRun> DismissAsync(long id, string by, CancellationToken cancellation) =>
        ChangeAsync(session => DismissAsync(session, id, SignatureOf(by)), cancellation);

    // PostgreSQL takes no NUL in text, and a client need not have checked.
    private static RunDetails Checked(RunDetails details)
    {
        var run = details.Run with
        {
            Source = Arguments.Id("source's name", details.Run.Source),
            By = Arguments.Id("importer's name", details.Run.By),
            Sha256 = Text.Printable(details.Run.Sha256),
        };
        var lines = details.Lines.Select(line =>
            line with
            {
                Subject = line.Subject is null ? null : Text.Printable(line.Subject),
                Message = Text.Printable(line.Message),
            }
        );
        return new RunDetails(run, [.. lines]);
    }

    private static async Task<Page<ImportRun>> ReadPageAsync(Session session, string? source, string after, int limit)
    {
        var name = source is null ? null : Arguments.Id("source's name", source);
        var before = after is "" ? long.MaxValue : Arguments.FeedCursor(after);
        var size = Arguments.PageSize(limit);
        var runs = await RunTable.BeforeAsync(session, name, before, size + 1);
        var next = runs.Count > size ? runs[size - 1].Id?.ToString(CultureInfo.InvariantCulture) : null;
        return new Page<ImportRun>([.. runs.Take(size)], next);
    }

    private static async Task<RunDetails?> FindAsync(Session session, long id)
    {
        var run = await RunTable.FindAsync(session, id);
        return run is null ? null : new RunDetails(run, await RunLineTable.OfAsync(session, id));
    }

    private static async Task<ImportRun> ApproveAsync(Session session, long id, Signature signature)
    {
        var run = await RunTable.FindAsync(session, id) ?? throw new NoSuchImportException(id);
        if (run.Outcome != ImportOutcome.Stopped)
        {
            throw new DtrException(
                $"Import {id} is {run.Outcome.Word()}. Only one that the guard stopped can be approved."
            );
        }

        if (RunRules.SuccessorOf(run, await RunTable.AfterAsync(session, run)) is { } successor)
        {
            throw new DtrException(
                $"Import {id} can no longer be approved, because import {successor.Id} of the same source came after it."
            );
        }

        var approved = run with { Approved = run.Approved ?? signature, Dismissed = null };
        await RunTable.UpdateAsync(session, approved);
        await RunTable.SetApprovalAsync(session, run.Source, approved);
        return approved;
    }

    private static async Task<ImportRun> DismissAsync(Session session, long id, Signature signature)
    {
        var run = await RunTable.FindAsync(session, id) ?? throw new NoSuchImportException(id);
        var dismissed = run with { Dismissed = run.Dismissed ?? signature };
        await RunTable.UpdateAsync(session, dismissed);
        await RunTable.CloseAsync(session, dismissed);
        if (await RunTable.ApprovalAsync(session, run.Source) is { } approved && approved.Id == id)
        {
            await RunTable.SetApprovalAsync(session, run.Source, run: null);
        }

        return dismissed;
    }

    private static async Task SettleEarlierRunsAsync(Session session, ImportRun run)
    {
        if (
            await RunTable.ApprovalAsync(session, run.Source) is { } approved
            && RunRules.SuccessorOf(approved, [run]) is not null
        )
        {
            await RunTable.SetApprovalAsync(session, run.Source, run: null);
        }

        if (run is not { Outcome: ImportOutcome.Applied, Sha256: not "" })
        {
            return;
        }

        // The same file was tried under another source's name, which was then put right.
        var open = await RunTable.OpenAsync(session);
        foreach (var tried in open.Where(other => other.Sha256 == run.Sha256 && other.Outcome == ImportOutcome.Refused))
        {
            await RunTable.CloseAsync(session, tried);
        }
    }

    private async Task<ImportRun> WriteAsync(Session session, RunDetails details)
    {
        var earlier = await RunTable.FindByTokenAsync(session, details.Run.Token);
        var id = earlier?.Id ?? await RunTable.NextIdAsync(session);
        var run = details.Run with
        {
            Id = id,
            At = earlier?.At ?? node.Clock.GetUtcNow(),
            Approved = earlier?.Approved,
            Dismissed = earlier?.Dismissed,
        };
        await (earlier is null ? RunTable.AddAsync(session, run) : RunTable.UpdateAsync(session, run));
        await RunLineTable.ReplaceAsync(session, id, details.Lines);
        await SettleEarlierRunsAsync(session, run);
        return run;
    }

    private Signature SignatureOf(string by) => new(Arguments.Id("operator's name", by), node.Clock.GetUtcNow());

    private Task<ImportRun> ChangeAsync(Func<Session, Task<ImportRun>> change, CancellationToken cancellation) =>
        ingress.QueryAsync(
            async deadline =>
            {
                var run = await database.WriteAsync(WriteLock.Imports, change, deadline);

                // So that this node's metrics show it at once.
                node.Health.OpenRuns = await database.ReadAsync(RunTable.OpenAsync, deadline);
                return run;
            },
            cancellation
        );
}
