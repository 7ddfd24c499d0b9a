using Dtr.Core.Formats;
using Dtr.Core.Imports;

namespace Dtr.Intake.Exports;

/// <summary>
/// What an import tells its user, and keeps for the log of runs. Every rejected row is named to the user; of each kind
/// of warning, only the first few.
/// </summary>
internal sealed class Findings(Action<string> note, Action<string> warn, Action<string> reject)
{
    private const int MostShownOfAKind = 20;

    // These keep a run's entry in the log well within one message to the node.
    private const int MostKeptOfAKind = 500;
    private const int MostKeptRejections = 10_000;
    private const int MostKeptCharacters = 2_000_000;

    private const string NeedAttentionKind = "that need attention";

    private readonly Dictionary<string, int> _countsByKind = [];
    private readonly List<RunLine> _kept = [];
    private int _keptCharacters;
    private int _notKept;

    public int Rejected { get; private set; }

    public int NeedingAttention => _countsByKind.GetValueOrDefault(NeedAttentionKind);

    /// <summary>Notes are not kept, since they may quote cells that are not mapped.</summary>
    public void Note(string message) => note(message);

    public void Warn(string message)
    {
        warn(message);
        Keep(new RunLine(RunLineKind.Warning, Subject: null, message), hasRoom: true);
    }

    /// <param name="kind">Finishes "… and 7 more".</param>
    public void WarnOfKind(string kind, string? subject, string message) =>
        WarnOfKind(kind, new RunLine(RunLineKind.Warning, subject, message));

    /// <summary>A warning that someone may have the wrong access. The node's status shows that a run has one.</summary>
    public void NeedAttention(string subject, string message) =>
        WarnOfKind(NeedAttentionKind, new RunLine(RunLineKind.NeedsAttention, subject, message));

    /// <param name="subject">Null if the row's id cannot be read.</param>
    public void Reject(string? subject, string message)
    {
        Rejected++;
        var isNamed = subject is null || message.Contains(Text.Quote(subject), StringComparison.Ordinal);
        reject(isNamed ? message : $"{message} (id {Text.Quote(subject)})");
        Keep(new RunLine(RunLineKind.Rejected, subject, message), hasRoom: Rejected <= MostKeptRejections);
    }

    /// <summary>Says how many warnings of each kind were left out.</summary>
    public void SumUp()
    {
        foreach (var (kind, count) in _countsByKind.Where(kind => kind.Value > MostShownOfAKind))
        {
            warn($"… and {count - MostShownOfAKind:N0} more {kind}");
        }
    }

    /// <summary>The rejections and warnings so far, the gravest first.</summary>
    public IEnumerable<RunLine> Lines()
    {
        var lines = _kept.OrderByDescending(line => line.Kind);
        var rest = new RunLine(RunLineKind.Warning, Subject: null, $"… and {_notKept:N0} more rejections and warnings");
        return _notKept == 0 ? lines : lines.Append(rest);
    }

    private void WarnOfKind(string kind, RunLine line)
    {
        var count = _countsByKind.GetValueOrDefault(kind) + 1;
        _countsByKind[kind] = count;
        if (count <= MostShownOfAKind)
        {
            warn(line.Message);
        }

        Keep(line, hasRoom: count <= MostKeptOfAKind);
    }

    private void Keep(RunLine line, bool hasRoom)
    {
        if (hasRoom && _keptCharacters < MostKeptCharacters)
        {
            _kept.Add(line);
            _keptCharacters += line.Message.Length + (line.Subject?.Length ?? 0);
        }
        else
        {
            _notKept++;
        }
    }
}
