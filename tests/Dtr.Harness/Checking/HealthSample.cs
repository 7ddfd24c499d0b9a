using Dtr.Core.Operations;

namespace Dtr.Harness.Checking;

/// <summary>What one member of the cluster said of its health.</summary>
/// <param name="At">When the answer came.</param>
internal sealed record HealthSample(int Node, DateTimeOffset At, bool Ready, IReadOnlyList<HealthProblem> Problems)
{
    /// <summary>The problems that tell an operator that anybody's exit may be held up.</summary>
    private static readonly ProblemKind[] Delays =
    [
        ProblemKind.DatabaseUnavailable,
        ProblemKind.JournalUnusable,
        ProblemKind.ClockWrong,
        ProblemKind.PeerUnfit,
        ProblemKind.WorkerStalled,
        ProblemKind.ProjectorBehind,
        ProblemKind.TimersLate,
    ];

    public bool ShowsTrouble => !Ready || Problems.Any(problem => Delays.Contains(problem.Kind));

    public bool SetsAside(string subject) => Says(ProblemKind.SubjectSetAside, $"\"{subject}\"");

    public bool Says(ProblemKind kind, string words) =>
        Problems.Any(problem => problem.Kind == kind && problem.Message.Contains(words));
}
