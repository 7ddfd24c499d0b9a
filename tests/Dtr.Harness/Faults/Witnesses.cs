namespace Dtr.Harness.Faults;

/// <summary>Leavers that a fault sends apart from the traffic, to watch what becomes of them.</summary>
internal static class Witnesses
{
    /// <summary>Enough to be in every shard.</summary>
    public const int Count = 300;

    /// <summary>
    /// A hire long ago and an exit, for each of the subjects <c>group-0</c>, <c>group-1</c> and so on.
    /// </summary>
    public static List<FactRecord> Leaving(string group, DateTimeOffset exit, int count = Count)
    {
        var records = new List<FactRecord>();
        for (var index = 0; index < count; index++)
        {
            var subject = $"{group}-{index}";
            records.Add(Traffic.Fact(subject, "hire", Operation.Hire, DateTimeOffset.UnixEpoch));
            records.Add(Traffic.Fact(subject, "exit", Operation.Terminate, exit));
        }

        return records;
    }
}
