using System.Diagnostics;
using Dtr.Harness.Checking;
using Dtr.Harness.Processes;

namespace Dtr.Harness.Faults.Kinds;

/// <summary>
/// Two journal rows are cut short, one while it is pending and one after it was projected. Each subject is set aside
/// and can be held, everyone else carries on, and <c>dtr mend</c> brings it back once its row is restored.
/// </summary>
internal sealed class DamagedJournal : Fault
{
    private const int CutSequenceNumber = 2;
    private const string HoldReason = "Their journal is damaged";

    // An actor that is still awake knows nothing of the damage. These exits are too far off to keep theirs awake.
    private static readonly TimeSpan ExitAhead = TimeSpan.FromSeconds(18);
    private static readonly TimeSpan AsleepAfter = TimeSpan.FromSeconds(3);

    public override string Name => "damaged-journal";

    public override async Task<string> InjectAsync(Testbed testbed, Random random)
    {
        var number = testbed.TakeNumber();
        var projected = new CutRow($"projected{number}", CutSequenceNumber, WasPending: false);
        var pending = new CutRow($"pending{number}", CutSequenceNumber, WasPending: true);
        testbed.CutRows.AddRange([projected, pending]);
        await Task.WhenAll(HireAsync(testbed, projected.Subject), HireAsync(testbed, pending.Subject));

        var witnesses = await WitnessGroup.SendDueSoonAsync(testbed);
        var projectedMessage = await WriteAndCutAsync(testbed, projected);
        var pendingMessage = await WriteAndCutAsync(testbed, pending);
        var cutAt = DateTimeOffset.UtcNow;
        var firedAfter = await RequireExitsFireAsync(testbed, witnesses, Stopwatch.StartNew());

        await Wait.UntilAsync(() => DateTimeOffset.UtcNow > cutAt + AsleepAfter);
        await Task.WhenAll(
            HoldAndMendAsync(testbed, projected, projectedMessage),
            HoldAndMendAsync(testbed, pending, pendingMessage)
        );
        return $"the others' exits fired after {firedAfter}, and both subjects were held and mended";
    }

    private static async Task HireAsync(Testbed testbed, string subject)
    {
        await testbed.Traffic.SendAsync([InDepartment(subject, Operation.Hire, "Sales")]);
        await UntilAccountIsAsync(testbed, subject, active: true);
    }

    private static async Task HoldAndMendAsync(Testbed testbed, CutRow row, byte[] wholeMessage)
    {
        var subject = row.Subject;
        var laterMove = InDepartment(subject, Operation.Update, "Support");
        await RequireRejectedAsync(testbed, laterMove);
        await testbed.Health.UntilEveryNodeAsync(DateTimeOffset.UtcNow, sample => sample.SetsAside(subject));

        await DtrAsync(testbed, "hold", subject, "--reason", HoldReason);
        await UntilAccountIsAsync(testbed, subject, active: false);

        await SetMessageAsync(testbed, row, wholeMessage);
        await DtrAsync(testbed, "mend", subject);
        await testbed.Health.UntilEveryNodeAsync(DateTimeOffset.UtcNow, sample => !sample.SetsAside(subject));
        await NoteHoldAsync(testbed, subject);
        await testbed.Traffic.SendAsync([laterMove]);
    }

    private static FactRecord InDepartment(string subject, Operation operation, string department) =>
        Traffic.Fact(subject, department, operation, DateTimeOffset.UtcNow) with
        {
            Attributes = AttributeSet.Of(("department", department)),
        };

    /// <summary>The row holds a move and the exit. Returns its message as it was written.</summary>
    private static async Task<byte[]> WriteAndCutAsync(Testbed testbed, CutRow row)
    {
        var database = testbed.Database;
        var move = InDepartment(row.Subject, Operation.Update, "Legal");
        var exit = Traffic.Fact(row.Subject, "exit", Operation.Terminate, DateTimeOffset.UtcNow + ExitAhead);

        await using var held = row.WasPending ? await HeldLock.OnProjectionAsync(database) : null;
        await testbed.Traffic.SendAsync([move, exit]);
        var isPending = $"SELECT count(*) = 1 FROM dtr_pending JOIN dtr_journal USING (ordering) WHERE {KeyOf(row)}";
        await Wait.UntilAsync(async () => (bool)await database.ExecuteAsync(isPending) == row.WasPending);

        var message = (byte[])await database.ExecuteAsync($"SELECT message FROM dtr_journal WHERE {KeyOf(row)}");

        // Inside its last field. A projected row that is cut between two fields still parses.
        await SetMessageAsync(testbed, row, message[..^1]);
        return message;
    }

    private static async Task SetMessageAsync(Testbed testbed, CutRow row, byte[] message) =>
        await testbed.Database.ExecuteAsync(
            $"UPDATE dtr_journal SET message = decode('{Convert.ToHexString(message)}', 'hex') WHERE {KeyOf(row)}"
        );

    private static string KeyOf(CutRow row) =>
        $"persistence_id = '{row.Subject}' AND sequence_number = {row.SequenceNumber}";

    private static async Task RequireRejectedAsync(Testbed testbed, FactRecord record)
    {
        var receipt = await testbed.Client.SubmitAsync([record]);
        var cause = receipt.Results.Single().Problem?.Cause ?? "";
        Require(cause.Contains("set aside"), "a record of a subject with a damaged row was not rejected as set aside");
    }

    /// <summary>The node makes a hold's record. From here on, the checker judges it like any that was sent.</summary>
    private static async Task NoteHoldAsync(Testbed testbed, string subject)
    {
        var history = await testbed.Client.GetHistoryAsync(subject);
        var holds = history.Select(item => item.Record).Where(record => record.Operation == Operation.Hold).ToList();
        Require(holds is [var hold] && hold.Attributes["reason"] == HoldReason, "the hold is not stored once");
        testbed.Traffic.NoteSending(holds);
        testbed.Traffic.NoteAcknowledged(holds);
    }

    private static Task UntilAccountIsAsync(Testbed testbed, string subject, bool active) =>
        Wait.UntilAsync(
            async () => await testbed.Scim.UserAsync(subject) is { } user && (bool)user["active"] == active,
            what: $"the account of {subject} to have active = {active}"
        );

    private static async Task DtrAsync(Testbed testbed, params string[] arguments)
    {
        var command = await Shell.DtrAsync([.. arguments, .. testbed.Cluster.ClientFlags]);
        command.Succeeded();
    }
}
