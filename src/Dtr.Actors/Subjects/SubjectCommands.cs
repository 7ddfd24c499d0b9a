using Akka.Actor;
using Dtr.Actors.Hosting;
using Dtr.Actors.Requests;
using Dtr.Core.Reconciliation;
using Dtr.Core.Records;
using Dtr.Core.Subjects;
using Dtr.Protocol.Subjects;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Actors.Subjects;

/// <summary>Validates what would change a subject, and takes it to the subject's actor. One bad row would fail a whole journal batch.</summary>
internal sealed class SubjectCommands(Database database, IActorRef gateway, NodeContext node)
{
    private const int MostSubjects = 2000;
    private const int MostBytes = 2 * Limits.SubmissionBytes;

    public async Task<Wire.Receipt> SubmitAsync(Wire.Submission submission, CancellationToken cancellation)
    {
        var (started, now) = (node.Clock.GetTimestamp(), node.Clock.GetUtcNow());
        var (id, by) = (
            submission.Id != 0 ? submission.Id : Random.Shared.NextInt64(),
            Arguments.Id("submitter's name", submission.By)
        );
        var results = new RecordResult[submission.Records.Count];
        var accepted = new List<(int Index, FactRecord Record)>(results.Length);
        foreach (var (index, wire) in submission.Records.Index())
        {
            var problem = wire.CheckShape();
            if (
                problem is null
                && wire.ToModel(wire.Subject) is var record
                && (problem = RecordRules.CheckSubmitted(record, now)) is null
            )
            {
                accepted.Add((index, record));
            }
            else
            {
                results[index] = RecordResult.Rejected(problem);
            }
        }

        var subjects = accepted.GroupBy(item => item.Record.Subject).ToArray();
        if (subjects.Length > MostSubjects || submission.CalculateSize() > MostBytes)
        {
            throw new DtrException(
                "One request is limited to 2,000 subjects and 8 MiB. Dtr.Client splits larger ones."
            );
        }

        var commands = Array.ConvertAll(subjects, SubjectCommand (subject) =>
            new Submit(subject.Key, new(id, by, [.. subject.Select(item => item.Record)]))
        );
        foreach (
            var (subject, reply) in subjects.Zip(await SubjectGateway.DeliverAsync(gateway, commands, cancellation))
        )
        {
            foreach (var (item, result) in subject.Zip(reply.Results))
            {
                results[item.Index] = result;
            }
        }

        node.Metrics.Acknowledged(results, node.Clock.GetElapsedTime(started));
        return new() { Results = { results.Select(result => result.ToWire()) } };
    }

    public async Task<Wire.RewindPage> RewindAsync(Wire.RewindRequest request, CancellationToken cancellation)
    {
        var (after, by) = (Arguments.Position(request.After), Arguments.Id("operator's name", request.By));
        await new Projection(database).CatchUpAsync(cancellation);
        var subjects = await database.ReadAsync(
            session => SubjectTable.AheadAsync(session, node.Clock.GetUtcNow(), after, MostSubjects),
            cancellation
        );
        await SubjectGateway.DeliverAsync(
            gateway,
            request.DryRun ? [] : [.. subjects.Select(subject => new Rewind(subject, by))],
            cancellation
        );
        return new() { Subjects = { subjects } };
    }

    public async Task<Wire.HoldReply> SetHoldAsync(Wire.HoldRequest request, CancellationToken cancellation)
    {
        var subject = Arguments.Id("subject", request.Subject);
        var reason = request.Reason.Trim();
        if (
            (
                reason is "" && !request.Release
                    ? "is empty: say why access is stopped"
                    : RecordRules.CheckValue("", reason)?.Cause
            ) is
            { } cause
        )
        {
            throw new DtrException($"The reason {cause}.");
        }

        await SubjectGateway.DeliverAsync(
            gateway,
            [
                new SetHold(
                    subject,
                    new(
                        request.Id,
                        Arguments.Id("operator's name", request.By),
                        !request.Release,
                        reason is "" ? null : reason
                    )
                ),
            ],
            cancellation
        );
        var journal = (await database.ReadAsync(session => JournalTable.ReadAsync(session, subject), cancellation))[0];
        if (journal.Entries.Count == 0)
        {
            return new();
        }

        var (timeline, horizon) = (Timeline.Of(journal.Records), journal.HorizonAt(node.Clock.GetUtcNow()));
        return new()
        {
            State = timeline.StateOf(subject, horizon).ToWire(),
            SourceHolds =
            {
                timeline
                    .FoldTo(horizon)
                    .Held.Where(engagement => engagement != OperatorFacts.Engagement)
                    .Order(StringComparer.Ordinal),
            },
        };
    }
}
