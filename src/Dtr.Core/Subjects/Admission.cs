using Dtr.Core.Explanations;
using Dtr.Core.Formats;
using Dtr.Core.Reconciliation;
using Dtr.Core.Records;

namespace Dtr.Core.Subjects;

/// <summary>Sorts one submission's records into new, replayed and refused, and says what became of each.</summary>
internal sealed class Admission
{
    private const int MostWarnings = 100;
    private static readonly RecordResult SubjectFull = RecordResult.Rejected(
        new("subject", "has reached the limit of 100,000 records")
    );

    private readonly FactIndex _index;
    private readonly IReadOnlyList<FactRecord> _records;
    private readonly RecordResult[] _results;

    public Admission(FactIndex index, Submission submission)
    {
        _index = index;
        _records = submission.Records;
        _results = new RecordResult[submission.Records.Count];
        var seen = new HashSet<FactRecord>(_records.Count);
        var eventIds = new HashSet<string>(_records.Count);
        for (var i = 0; i < _records.Count; i++)
        {
            var record = _records[i];
            var storedBy = index.SubmissionOf(record);
            if (storedBy is null && index.Count + NewRecords.Count >= Limits.SubjectRecords && !seen.Contains(record))
            {
                _results[i] = SubjectFull;
            }
            else if (!seen.Add(record) || (storedBy is not null && storedBy != submission.Id))
            {
                _results[i] = RecordResult.Duplicate;
            }
            else
            {
                var conflict =
                    !eventIds.Add(record.EventId) || index.UsesOf(record.EventId) > (storedBy is null ? 0 : 1);
                _results[i] = conflict ? RecordResult.Stale with { Conflict = true } : RecordResult.Stale;
                if (storedBy is null)
                {
                    Admit(record);
                }
            }
        }
    }

    public List<FactRecord> NewRecords { get; } = [];

    public Dictionary<string, FactRecord> NewWinners { get; } = [];

    /// <summary>The outcomes, given the timeline that the whole submission leads to.</summary>
    public RecordResult[] Results(Timeline timeline)
    {
        Dictionary<FactRecord, string>? strayExits = null;
        var warnings = 0;
        for (var i = 0; i < _records.Count; i++)
        {
            var record = _records[i];
            if (_results[i].Outcome != Outcome.Stale || WinnerOf(record.FactId) != record)
            {
                continue;
            }

            _results[i] = _results[i].Conflict ? RecordResult.Applied with { Conflict = true } : RecordResult.Applied;
            if (
                record.Operation == Operation.Terminate
                && (strayExits ??= Suspicions.StrayExits(timeline)).TryGetValue(record, out var warning)
                && warnings++ < MostWarnings
            )
            {
                _results[i] = _results[i] with { Warning = warning };
            }
        }

        WarnOfLookAlikes(MostWarnings - warnings);
        return _results;
    }

    // A correction whose fact id differs only in outer spaces corrects nothing, and no one can see why.
    private void WarnOfLookAlikes(int mostWarnings)
    {
        var padded = _index.PaddedFactIds.Concat(NewWinners.Keys.Where(FactIndex.IsPadded)).ToList();
        if (padded is [])
        {
            return;
        }

        var paddedByTrimmed = padded.ToLookup(factId => factId.Trim());
        var warnings = 0;
        for (var i = 0; i < _records.Count && warnings < mostWarnings; i++)
        {
            var factId = _records[i].FactId;
            if (_results[i].Outcome == Outcome.Rejected || LookAlikeOf(factId, paddedByTrimmed) is not { } other)
            {
                continue;
            }

            var warning =
                $"factId {Text.Quote(factId)} differs from {Text.Quote(other)} only in outer spaces, "
                + "so they are two facts and neither corrects the other";
            var earlier = _results[i].Warning;
            _results[i] = _results[i] with { Warning = earlier is null ? warning : $"{warning}; {earlier}" };
            warnings++;
        }
    }

    private string? LookAlikeOf(string factId, ILookup<string, string> paddedByTrimmed)
    {
        var trimmed = factId.Trim();
        if (trimmed != factId && WinnerOf(trimmed) is not null)
        {
            return trimmed;
        }

        return paddedByTrimmed[trimmed].FirstOrDefault(other => other != factId);
    }

    private void Admit(FactRecord record)
    {
        NewRecords.Add(record);
        if (record.Beats(WinnerOf(record.FactId)))
        {
            NewWinners[record.FactId] = record;
        }
    }

    private FactRecord? WinnerOf(string factId) => NewWinners.GetValueOrDefault(factId) ?? _index.WinnerOf(factId);
}
