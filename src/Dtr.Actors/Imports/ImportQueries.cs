using Dtr.Actors.Hosting;
using Dtr.Actors.Requests;
using Dtr.Core.Reconciliation;
using Dtr.Core.Records;
using Dtr.Protocol.Subjects;
using Dtr.Storage.Databases;
using Dtr.Storage.Imports;
using Dtr.Storage.Subjects;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Actors.Imports;

/// <summary>The node's part in an import. The comparison itself is the importer's work, and wakes no subject.</summary>
internal sealed class ImportQueries(Database database, NodeContext node)
{
    public async Task<Wire.FactsPage> FactsAsync(Wire.FactsQuery query, CancellationToken cancellation)
    {
        var page = await database.ReadAsync(
            session => JournalTable.PageAsync(session, Arguments.Position(query.After)),
            cancellation
        );
        return new()
        {
            Subjects =
            {
                page.Subjects.Select(journal => new Wire.SubjectFacts
                {
                    Subject = journal.Subject,
                    Winners =
                    {
                        Timeline.WinnersOf(journal.Records).Select(winner => winner.ToWire(withSubject: false)),
                    },
                }),
            },
            More = page.Last is not null,
        };
    }

    public async Task<Wire.SourceReply> SourceAsync(Wire.SourceRequest request, CancellationToken cancellation)
    {
        var (name, now) = (Arguments.Id("source's name", request.Name), node.Clock.GetUtcNow());
        if (request.Update is { } update)
        {
            update.Name = name;
            if (Arguments.Time(true, update.AsOf) > now + Limits.ModifiedAhead)
            {
                throw new DtrException(
                    "--as-of is more than a day ahead of the node's clock. Give the time at which the export was made."
                );
            }

            await database.WriteAsync(
                WriteLock.None,
                session => SourceTable.UpdateAsync(session, update, request.ExpectedRun, now),
                cancellation
            );
        }

        var sources = node.Health.Sources = await database.ReadAsync(SourceTable.AllAsync, cancellation);
        return new()
        {
            Source = sources.FirstOrDefault(source => source.Name == name),
            GuardPercent = node.Settings.Guard.Percent,
            GuardPeople = node.Settings.Guard.People,
        };
    }
}
