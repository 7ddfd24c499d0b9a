using Dtr.Core.Formats;
using Dtr.Core.Operations;
using Dtr.Core.Sources;
using Dtr.Protocol.Accounts;
using Dtr.Protocol.Imports;
using Dtr.Protocol.Serialization;
using Dtr.Protocol.Subjects;

namespace Dtr.Protocol.Operations;

/// <summary>A node's status and the findings of an audit, to and from Protobuf.</summary>
internal static class OperationsMapping
{
    public static Wire.NodeStatus ToWire(this NodeStatus status)
    {
        var wire = new Wire.NodeStatus
        {
            Node = status.Node,
            Database = status.Database,
            Members = { status.Members.Select(ToWire) },
            Subjects = status.Subjects,
            Backlog = status.Backlog,
            Overdue = status.Overdue,
            NextDue = status.NextDue?.ToWire(),
            Sources = { status.Imports.Select(import => import.ToWire()) },
            ConfiguredSources = { status.ConfiguredSources.Select(ToWire) },
            Problems = { status.Problems.Select(ToWire) },
        };
        if (status.NotReady is { } reason)
        {
            wire.NotReady = reason;
        }

        return wire;
    }

    public static NodeStatus ToModel(this Wire.NodeStatus wire) =>
        new(
            wire.HasNotReady ? wire.NotReady : null,
            wire.Node,
            wire.Database,
            [.. wire.Members.Select(ToModel)],
            wire.Subjects,
            wire.Backlog,
            wire.Overdue,
            wire.NextDue?.ToModel(wire.NextDue.Subject),
            [.. wire.Sources.Select(source => source.ToModel())]
        )
        {
            ConfiguredSources = [.. wire.ConfiguredSources.Select(ToModel)],
            Problems = [.. wire.Problems.Select(ToModel)],
        };

    public static Wire.AuditPage ToWire(this AuditPage page)
    {
        var wire = new Wire.AuditPage { Subjects = page.Subjects, Differences = { page.Differences.Select(ToWire) } };
        if (page.Next is { } next)
        {
            wire.Next = next;
        }

        return wire;
    }

    public static AuditPage ToModel(this Wire.AuditPage wire) =>
        new(wire.Subjects, [.. wire.Differences.Select(ToModel)], wire.HasNext ? wire.Next : null);

    private static Wire.ConfiguredSource ToWire(ConfiguredSource source) =>
        new() { Name = source.Source, From = source.From ?? "" };

    private static ConfiguredSource ToModel(Wire.ConfiguredSource wire) =>
        new(wire.Name, wire.From is "" ? null : wire.From);

    private static Wire.HealthProblem ToWire(HealthProblem problem) =>
        new() { Kind = problem.Kind.Word(), Message = problem.Message };

    private static HealthProblem ToModel(Wire.HealthProblem wire) =>
        new(WireValues.Word<ProblemKind>(wire.Kind), wire.Message);

    private static Wire.Member ToWire(ClusterMember member) =>
        new()
        {
            Address = member.Address,
            Status = member.Status,
            Reachable = member.Reachable,
        };

    private static ClusterMember ToModel(Wire.Member wire) => new(wire.Address, wire.Status, wire.Reachable);

    private static Wire.Difference ToWire(Difference difference) =>
        new()
        {
            Subject = difference.Subject,
            Table = difference.Table.Word(),
            Detail = difference.Detail,
        };

    private static Difference ToModel(Wire.Difference wire) =>
        new(wire.Subject, WireValues.Word<AuditedTable>(wire.Table), wire.Detail);
}
