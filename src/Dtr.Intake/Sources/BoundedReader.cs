using System.Net.Sockets;
using Dtr.Core.Formats;
using Renci.SshNet.Common;

namespace Dtr.Intake.Sources;

/// <summary>Gives each call of an origin's reader a time limit, and each failure a message that names the origin.</summary>
internal sealed class BoundedReader(IOrigin origin, FetchLimits limits, TimeProvider clock) : IOriginReader
{
    private readonly IOriginReader _reader = origin.CreateReader(limits, clock);

    public Task<List<ListedFile>> ListAsync(CancellationToken cancellation) =>
        RunAsync(origin.Description, _reader.ListAsync, cancellation);

    public Task<byte[]?> ReadAsync(ListedFile file, CancellationToken cancellation) =>
        RunAsync(
            $"{file.PrintableName} of {origin.Description}",
            deadline => _reader.ReadAsync(file, deadline),
            cancellation
        );

    public void Dispose() => _reader.Dispose();

    private static bool IsFromOrigin(Exception fault) =>
        fault is IOException or UnauthorizedAccessException or SocketException or HttpRequestException or SshException;

    private async Task<T> RunAsync<T>(
        string what,
        Func<CancellationToken, Task<T>> work,
        CancellationToken cancellation
    )
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(limits.Timeout);
        var deadline = limit.Token;
        try
        {
            // A call to a network drive, or a step of SSH, may block and not heed the deadline.
            return await Task.Run(() => work(deadline), deadline).WaitAsync(deadline);
        }
        catch (OperationCanceledException fault) when (!cancellation.IsCancellationRequested)
        {
            throw Failure("It did not come in time. If it is only slow, raise the source's timeout.", fault);
        }
        catch (DtrException fault)
        {
            throw Failure(fault.Message, fault);
        }
        catch (Exception fault) when (IsFromOrigin(fault))
        {
            throw Failure($"{fault.GetBaseException().Message.TrimEnd('.')}.", fault);
        }

        DtrException Failure(string cause, Exception fault) =>
            new(Text.Printable($"{what} cannot be fetched. {cause}"), fault);
    }
}
