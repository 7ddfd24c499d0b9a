using Dtr.Core.Formats;
using Dtr.Core.Imports;
using Dtr.Core.Operations;
using Dtr.Core.Sources;
using Dtr.Core.Subjects;

namespace Dtr.Actors.Health;

/// <summary>
/// Turns what is known of a node's health into the problems that the status, the console, the metrics and the log all
/// show. It changes nothing.
/// </summary>
internal static class Diagnosis
{
    /// <summary>Longer than a failover, and short enough to say so before an exit is 30 seconds late.</summary>
    public static readonly TimeSpan StallAfter = TimeSpan.FromSeconds(20);

    // What fell due while no node ran, or while the database was away, gets this long to fire.
    private static readonly TimeSpan TimeToCatchUp = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan CertificateNotice = TimeSpan.FromDays(30);

    public static List<HealthProblem> Of(NodeHealth health) => Of(health, Readings.LastOf(health));

    /// <param name="readings">For a caller who has just read them anew.</param>
    public static List<HealthProblem> Of(NodeHealth health, Readings readings) =>
        [
            .. Unfitness(health),
            .. UnfitPeers(health),
            .. Stalls(health),
            .. LateResults(health),
            .. UnreadableFigures(health, readings.FiguresTrouble),
            .. DataLoss(readings.WentBackAt),
            .. SetAsideSubjects(health),
            .. Imports(readings.OpenRuns, health.TrustedNow),
            .. health.Sources.SelectMany(source => OfConfigured(health, source)),
            .. Certificates(health),
            .. FailingRequests(health),
        ];

    /// <summary>The problems of one source, whether or not it is in the settings.</summary>
    public static IEnumerable<HealthProblem> OfSource(NodeHealth health, string name) =>
        [
            .. Imports([.. health.OpenRuns.Where(run => run.Source == name)], health.TrustedNow),
            .. health.Sources.Where(source => source.Source == name).SelectMany(source => OfConfigured(health, source)),
        ];

    private static IEnumerable<HealthProblem> OfConfigured(NodeHealth health, ConfiguredSource source)
    {
        var watch = health.Watches.FirstOrDefault(each => each.Source == source.Source);
        var last = health.Imports.FirstOrDefault(import => import.Source == source.Source);
        return watch is null ? [] : SourceRules.ProblemsOf(source, watch, last, health.TrustedNow);
    }

    private static IEnumerable<HealthProblem> Unfitness(NodeHealth health)
    {
        if (health.DatabaseTrouble is { } database)
        {
            yield return Problem(ProblemKind.DatabaseUnavailable, "the database is unavailable", NotReady(database));
        }
        else if (health.Journal.Trouble is { } journal)
        {
            yield return Problem(ProblemKind.JournalUnusable, "the journal cannot be used", NotReady(journal));
        }

        if (health.ClockTrouble is { } clock)
        {
            yield return Problem(ProblemKind.ClockWrong, "this node's clock is wrong", NotReady(clock));
        }

        string NotReady(string trouble) => $"Not ready: {trouble}.{BlockerSentence(health)}";
    }

    // When this node is unfit too, the trouble is most likely the same.
    private static IEnumerable<HealthProblem> UnfitPeers(NodeHealth health) =>
        from peer in health.Cluster.Peers
        where peer.Unfit is not null && health.Unfit is null
        select Problem(
            ProblemKind.PeerUnfit,
            $"the node {peer.Address} is unfit",
            $"The node {peer.Address} cannot do its share of the work. It says: {peer.Unfit}."
        );

    private static IEnumerable<HealthProblem> Stalls(NodeHealth health)
    {
        foreach (var worker in health.Cluster.Workers.Where(worker => worker.SinceRound > StallAfter))
        {
            var cause = worker switch
            {
                { Node: null } => "No node that answers is running it.",
                { Failure: null } => $"Its round on {worker.Node} has not ended.",
                _ => $"On {worker.Node} it fails: {worker.Failure}.",
            };
            yield return Problem(
                ProblemKind.WorkerStalled,
                $"the {worker.Name} is stalled",
                $"The {worker.Name} has not finished a round for {Seconds(worker.SinceRound)}, "
                    + $"so {EffectOfStall(worker.Name)}. {cause}{BlockerSentence(health)}"
            );
        }
    }

    private static IEnumerable<HealthProblem> LateResults(NodeHealth health)
    {
        if (health.Cluster.WatchedFor < TimeToCatchUp)
        {
            yield break;
        }

        var figures = health.Figures;
        if (figures.OldestPendingAge > StallAfter)
        {
            yield return Problem(
                ProblemKind.ProjectorBehind,
                "the projector is behind",
                $"{Text.Count(figures.Backlog, "journal row")} not yet projected, the oldest for "
                    + $"{Seconds(figures.OldestPendingAge)}. An exit in them can neither be woken nor delivered."
            );
        }

        if (figures.OverdueSince is { } since && health.TrustedNow - since > StallAfter)
        {
            yield return Problem(
                ProblemKind.TimersLate,
                "timers are late",
                $"{Text.Count(figures.Overdue, "subject")} with an action that is overdue, "
                    + $"the oldest since {Instants.Readable(since)}."
            );
        }
    }

    private static IEnumerable<HealthProblem> UnreadableFigures(NodeHealth health, string? cause)
    {
        if (cause is not null && health.DatabaseTrouble is null)
        {
            yield return Problem(
                ProblemKind.FiguresUnreadable,
                "the figures cannot be read",
                $"The counts of subjects, backlog and overdue actions cannot be read ({cause}), "
                    + $"so do not rely on them.{BlockerSentence(health)}"
            );
        }
    }

    private static IEnumerable<HealthProblem> DataLoss(DateTimeOffset? wentBackAt)
    {
        if (wentBackAt is { } noticedAt)
        {
            yield return Problem(
                ProblemKind.DatabaseWentBack,
                "the database went back",
                $"The database went back in time: at {Instants.Readable(noticedAt)} it had lost records that were "
                    + "acknowledged. Send and import again what came shortly before, place any holds of that time "
                    + "again, run dtr targets sync for each SCIM target, and then dtr acknowledge."
            );
        }
    }

    private static IEnumerable<HealthProblem> SetAsideSubjects(NodeHealth health)
    {
        var figures = health.Figures;
        foreach (var (subject, nextDue) in figures.SetAside)
        {
            var name = Text.Quote(subject);
            var missed = nextDue is { } due
                ? $" Its action due at {Instants.Readable(due)} does not fire until then."
                : "";
            yield return Problem(
                ProblemKind.SubjectSetAside,
                $"the subject {name} is set aside",
                $"The subject {name} {SubjectSetAsideException.Cause}.{missed}"
            );
        }

        var unnamed = figures.SetAsideIds.Count - figures.SetAside.Count;
        if (unnamed > 0)
        {
            yield return Problem(
                ProblemKind.SubjectSetAside,
                "more subjects are set aside",
                $"{Text.Count(unnamed, "more subject")} set aside. dtr verify names them."
            );
        }
    }

    private static IEnumerable<HealthProblem> Imports(IReadOnlyList<ImportRun> openRuns, DateTimeOffset now) =>
        from run in openRuns
        let trouble = RunRules.TroubleOf(run, now)
        where trouble is not null
        select Problem(ProblemKind.ImportNeedsAttention, $"import {run.Id} needs attention", trouble);

    private static IEnumerable<HealthProblem> Certificates(NodeHealth health)
    {
        var now = health.TrustedNow;
        foreach (var certificate in health.Certificates.Where(each => each.ExpiresAt - now <= CertificateNotice))
        {
            var verb = certificate.ExpiresAt <= now ? "expired" : "expires";
            var time = Instants.Readable(certificate.ExpiresAt);
            yield return Problem(
                ProblemKind.CertificateExpiring,
                $"{certificate.Name} {verb}",
                $"Renew {certificate.Name}, and restart the node: it {verb} at {time}."
            );
        }
    }

    private static IEnumerable<HealthProblem> FailingRequests(NodeHealth health)
    {
        if (health.RequestTrouble is { } cause)
        {
            yield return Problem(
                ProblemKind.RequestsFailing,
                "requests are failing",
                $"Requests to this node have failed within the last minute: {cause}."
            );
        }
    }

    private static string EffectOfStall(string worker) =>
        worker switch
        {
            WorkerNames.Projector => "new exits are not scheduled and no change is delivered",
            WorkerNames.Waker => "scheduled exits do not fire",
            _ => "that target gets no changes",
        };

    private static string BlockerSentence(NodeHealth health) =>
        health.Blocker is { } blocker
            ? $" DTR is waiting for a lock of PostgreSQL's process {blocker.ProcessId}, "
                + $"{Text.Quote(blocker.Application)}."
            : "";

    private static string Seconds(TimeSpan span) => $"{(long)span.TotalSeconds} s";

    private static HealthProblem Problem(ProblemKind kind, string title, string message) =>
        new(kind, message) { Title = title };
}
