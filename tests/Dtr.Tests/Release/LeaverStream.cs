using System.Diagnostics;
using Dtr.Harness.Processes;

namespace Dtr.Tests.Release;

internal sealed record Leaver(string Subject, DateTimeOffset ExitAt);

/// <summary>
/// Pipes people into one <c>dtr send</c> at a steady rate. Each has a hire, and an exit some seconds ahead.
/// </summary>
internal sealed class LeaverStream : IDisposable
{
    // The last is beyond wake-ahead, so that subject sleeps and is found again through the database.
    private static readonly int[] SecondsUntilExit = [1, 3, 6, 13];
    private static readonly TimeSpan Pace = TimeSpan.FromMilliseconds(250);

    private readonly List<Leaver> _leavers = [];
    private readonly PeriodicTimer _timer = new(Pace);
    private readonly Process _send;
    private readonly Task<Finished> _finished;
    private readonly Task _writing;

    public LeaverStream(DtrBuild dtr, string nodes)
    {
        _send = Shell.Start([.. dtr.Command, "send", "-", "--json", "--node", nodes, "--timeout", "120s"]);
        _finished = Shell.FinishAsync(_send);
        _writing = WriteAsync();
    }

    /// <summary>Ends the stream, and returns its people once every record is acknowledged.</summary>
    public async Task<List<Leaver>> FinishAsync()
    {
        _timer.Dispose();
        await _writing;
        var finished = await _finished;
        var receipt = Assert.Single(finished.Succeeded().Json);

        // A record whose acknowledgement was lost with a node is sent again, and then counts as a duplicate.
        Assert.Equal(2 * _leavers.Count, (int)receipt["applied"] + (int)receipt["duplicate"]);
        return _leavers;
    }

    public void Dispose()
    {
        _timer.Dispose();
        _send.Kill();
    }

    private async Task WriteAsync()
    {
        try
        {
            while (await _timer.WaitForNextTickAsync())
            {
                foreach (var seconds in SecondsUntilExit)
                {
                    await WriteAsync(new Leaver($"P{_leavers.Count}", InSeconds(seconds)));
                }
            }

            _send.StandardInput.Close();
        }
        catch (IOException)
        {
            // The command has ended, and its exit code and message say why.
        }
    }

    private Task WriteAsync(Leaver leaver)
    {
        _leavers.Add(leaver);
        return _send.StandardInput.WriteAsync(
            $$"""
            {"subject":"{{leaver.Subject}}","factId":"hire","eventId":"1","operation":"HIRE","effectiveAt":"2024-01-08T00:00:00Z","modifiedAt":"2024-01-01T00:00:00Z"}
            {"subject":"{{leaver.Subject}}","factId":"exit","eventId":"2","operation":"TERMINATE","effectiveAt":"{{leaver.ExitAt:O}}","modifiedAt":"2024-01-01T00:00:00Z"}

            """
        );
    }
}
