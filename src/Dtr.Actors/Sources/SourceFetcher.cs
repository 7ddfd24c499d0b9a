using System.Security.Cryptography;
using Akka.Event;
using Dtr.Actors.Hosting;
using Dtr.Core.Formats;
using Dtr.Core.Imports;
using Dtr.Intake.Exports;
using Dtr.Intake.Files;
using Dtr.Intake.Imports;
using Dtr.Intake.Sources;

namespace Dtr.Actors.Sources;

internal enum LookOutcome
{
    /// <summary>Every file has been dealt with.</summary>
    Done,

    /// <summary>Some have, and the others are still being written or wait for one that is.</summary>
    PartlyDone,

    /// <summary>No file could be taken yet.</summary>
    Waiting,
}

/// <summary>
/// Looks at a source's files, and carries out what <see cref="Arrivals"/> and <see cref="SourceStanding"/> decide.
/// What it keeps in memory only saves work.
/// </summary>
internal sealed class SourceFetcher(
    SourceSettings source,
    SourceLedger ledger,
    NodeFeatures features,
    TimeProvider clock,
    ILoggingAdapter log
)
{
    private static readonly TimeSpan LongestWrite = TimeSpan.FromHours(1);

    private readonly long _startedAt = clock.GetTimestamp();
    private readonly Arrivals _arrivals = new(source.Limits.Settle);
    private Dictionary<ListedFile, string> _hashes = [];
    private ListedFile? _unreadable;
    private bool _hasListed;

    /// <param name="mapping">The digest of the source's mapping.</param>
    /// <exception cref="DtrException">A file could not be fetched, or could not be run to an outcome.</exception>
    public async Task<LookOutcome> LookAsync(string mapping, CancellationToken cancellation)
    {
        if (source.Origin is not { } origin)
        {
            return LookOutcome.Done;
        }

        using var reader = new BoundedReader(origin, source.Limits, clock);
        var listing = await reader.ListAsync(cancellation);
        var standing = await ledger.ReadAsync(cancellation);
        var arrivals = CurrentOf(listing, standing);
        var taken = 0;
        foreach (var arrival in Arrivals.Ready(arrivals))
        {
            // The newest is always read, since it may have been rewritten with the same size and time.
            if (arrival == arrivals[^1] || !IsKnownSeen(arrival.File, standing, mapping))
            {
                if (await FetchAsync(reader, arrival, cancellation) is not { } fetched)
                {
                    RequireChange(arrival.File);
                    break;
                }

                standing = await TakeAsync(fetched, mapping, cancellation);
            }

            taken++;
        }

        if (taken == arrivals.Count)
        {
            return LookOutcome.Done;
        }

        RequireProgress(arrivals.Where(arrival => !arrival.IsSettled).MinBy(arrival => arrival.WaitingSince));
        return taken == 0 ? LookOutcome.Waiting : LookOutcome.PartlyDone;
    }

    /// <summary>The files that are not history, oldest first.</summary>
    private List<Arrival> CurrentOf(List<ListedFile> listing, SourceStanding standing)
    {
        var now = clock.GetUtcNow();
        var uptime = clock.GetElapsedTime(_startedAt);
        var historyEnd = standing.HistoryEnd(now);
        var isHistory = _arrivals.Observe(listing, now, uptime).ToLookup(arrival => arrival.AsOf < historyEnd);

        var late = isHistory[true].Where(arrival => arrival.UnchangedSince == uptime).ToList();
        if (_hasListed && late.Count > 0)
        {
            log.Warning(
                "The source {0} passes over {1:l} older than its last import. The newest is {2}",
                source.Name,
                Text.Count(late.Count, "new file"),
                late[^1].File.PrintableName
            );
        }

        _hasListed = true;
        _hashes = _hashes.IntersectBy(listing, hash => hash.Key).ToDictionary();
        return [.. isHistory[false]];
    }

    private bool IsKnownSeen(ListedFile file, SourceStanding standing, string mapping) =>
        _hashes.TryGetValue(file, out var sha256)
        && standing.VerdictOn(file.SeenWith(sha256), mapping) == FileVerdict.Seen;

    /// <summary>Null if the file has changed meanwhile.</summary>
    private async Task<Fetched?> FetchAsync(BoundedReader reader, Arrival arrival, CancellationToken cancellation)
    {
        if (arrival.File.Bytes > source.Limits.MostBytes)
        {
            return new Fetched(arrival, Content: null, Sha256: "");
        }

        if (await reader.ReadAsync(arrival.File, cancellation) is not { } content)
        {
            return null;
        }

        return new Fetched(arrival, content, Convert.ToHexStringLower(SHA256.HashData(content)));
    }

    /// <summary>Returns how the source stands afterwards.</summary>
    private async Task<SourceStanding> TakeAsync(Fetched fetched, string mapping, CancellationToken cancellation)
    {
        var arrival = fetched.Arrival;
        var file = arrival.File.SeenWith(fetched.Sha256);
        _hashes[arrival.File] = fetched.Sha256;

        // An upload may have come during the download.
        var standing = await ledger.ReadAsync(cancellation);
        var verdict = standing.VerdictOn(file, mapping);
        if (verdict == FileVerdict.Seen)
        {
            return standing;
        }

        if (verdict == FileVerdict.Repeat)
        {
            return await ledger.MarkSeenAsync(file, standing.Watch with { RepeatedAt = arrival.AsOf }, cancellation);
        }

        if (fetched.Content is null)
        {
            await RefuseAsTooLargeAsync(arrival, cancellation);
        }
        else
        {
            await ImportAsync(arrival, fetched.Content, cancellation);
        }

        return await ledger.MarkSeenAsync(file, standing.AfterRun(file, mapping), cancellation);
    }

    private async Task ImportAsync(Arrival arrival, byte[] content, CancellationToken cancellation)
    {
        using var file = new InputFile(arrival.File.PrintableName, new MemoryStream(content, writable: false));
        var options = new ImportOptions(ImportRun.ByNode) { FileTime = arrival.File.Time };

        // They may quote cells, so they go to the log of runs and not to the node's.
        var findings = new Findings(note: _ => { }, warn: _ => { }, reject: _ => { });
        try
        {
            await features.Sources.ImportAsync(source.Name, file, arrival.AsOf, options, findings, cancellation);
        }
        catch (ImportRefusedException)
        {
            // The log of runs has it, and makes it a problem.
        }
    }

    private Task<ImportRun> RefuseAsTooLargeAsync(Arrival arrival, CancellationToken cancellation)
    {
        var run = new ImportRun
        {
            Source = source.Name,
            AsOf = arrival.AsOf,
            Outcome = ImportOutcome.Refused,
            Cause = $"{arrival.File.PrintableName} {source.Limits.TooLarge}",
            Token = Random.Shared.NextInt64(1, long.MaxValue),
            By = ImportRun.ByNode,
            File = arrival.File.PrintableName,
            FileTime = arrival.File.Time,
        };
        return features.ImportLog.WriteAsync(new RunDetails(run, []), cancellation);
    }

    // A file that changed while it was read is listed otherwise the next time.
    private void RequireChange(ListedFile file)
    {
        if (file == _unreadable)
        {
            throw new DtrException(
                $"{file.PrintableName} is listed, but cannot be read with that size and time, and newer files wait for it. "
                    + "Check the file, or move it away."
            );
        }

        _unreadable = file;
    }

    private void RequireProgress(Arrival? longest)
    {
        if (longest is not null && clock.GetElapsedTime(_startedAt) - longest.WaitingSince > LongestWrite)
        {
            throw new DtrException(
                $"{longest.File.PrintableName} has kept changing for over an hour, and newer files wait for it. "
                    + "Check the job that writes it."
            );
        }
    }

    /// <param name="Content">Null if the file is too large to fetch.</param>
    private sealed record Fetched(Arrival Arrival, byte[]? Content, string Sha256);
}
