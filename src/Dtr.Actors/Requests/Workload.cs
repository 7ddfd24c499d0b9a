namespace Dtr.Actors.Requests;

/// <summary>What a request asks of the node, which decides when it is let in.</summary>
internal abstract record Workload
{
    /// <summary>Reads, or writes something small that belongs to no subject.</summary>
    public sealed record Query : Workload;

    /// <summary>Always let in, since it matters most when the node is in trouble.</summary>
    public sealed record Status : Workload;

    /// <summary>Let in however busy the node is, since it may be what stops someone's access.</summary>
    public sealed record Hold : Workload;

    public sealed record Rewind : Workload;

    /// <param name="Weight">About how many subjects it wakes.</param>
    public sealed record Submit(int Weight) : Workload;
}
