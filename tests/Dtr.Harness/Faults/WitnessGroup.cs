namespace Dtr.Harness.Faults;

/// <summary>Witnesses who all leave at one instant.</summary>
internal sealed class WitnessGroup(Testbed testbed, string name, int count)
{
    private static readonly TimeSpan Notice = TimeSpan.FromSeconds(4);

    public int Count => count;

    public static WitnessGroup Next(Testbed testbed, int count = Witnesses.Count) =>
        new(testbed, $"witness{testbed.TakeNumber()}", count);

    /// <summary>Sends a group whose exits fall due during a fault that begins next.</summary>
    public static async Task<WitnessGroup> SendDueSoonAsync(Testbed testbed)
    {
        var group = Next(testbed);
        await group.SendAsync(DateTimeOffset.UtcNow + Notice);
        return group;
    }

    public Task SendAsync(DateTimeOffset exit) => testbed.Traffic.SendAsync(Witnesses.Leaving(name, exit, count));

    /// <summary>An exit counts as fired only once it is projected, since until then no target can hear of it.</summary>
    public async Task<long> CountUnfiredAsync()
    {
        var countFired =
            $"SELECT count(*) FROM dtr_subjects WHERE subject LIKE '{name}-%' AND status = {(int)Status.Terminated}";
        return count - (long)await testbed.Database.ExecuteAsync(countFired);
    }
}
