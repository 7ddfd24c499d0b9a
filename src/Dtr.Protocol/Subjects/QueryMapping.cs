using Dtr.Core.Subjects;
using Dtr.Protocol.Serialization;

namespace Dtr.Protocol.Subjects;

/// <summary>Questions about subjects and their answers, to and from Protobuf.</summary>
internal static class QueryMapping
{
    public static Wire.SubjectQuery ToWire(this SubjectQuery query)
    {
        var wire = new Wire.SubjectQuery { Subject = query.Subject };
        if (query.At is { } at)
        {
            wire.At = at.UtcTicks;
        }

        if (query.KnownAt is { } knownAt)
        {
            wire.KnownAt = knownAt.UtcTicks;
        }

        return wire;
    }

    public static SubjectQuery ToModel(this Wire.SubjectQuery wire) =>
        new(
            wire.Subject,
            WireValues.OptionalTime(wire.HasAt, wire.At),
            WireValues.OptionalTime(wire.HasKnownAt, wire.KnownAt)
        );

    public static Wire.ChangesQuery ToWire(this ChangeQuery query)
    {
        var wire = new Wire.ChangesQuery { After = query.After, Limit = query.Limit };
        if (query.Subject is { } subject)
        {
            wire.Subject = subject;
        }

        return wire;
    }

    public static ChangeQuery ToModel(this Wire.ChangesQuery wire) =>
        new(wire.After, wire.HasSubject ? wire.Subject : null, wire.Limit);

    public static UpcomingQuery ToModel(this Wire.UpcomingQuery wire) =>
        new(
            WireValues.OptionalTime(wire.HasUntil, wire.Until),
            wire.After is null ? null : UpcomingCursor.Encode(wire.After),
            wire.Limit
        );

    public static PeopleQuery ToModel(this Wire.PeopleQuery wire) =>
        new()
        {
            After = wire.After,
            Limit = wire.Limit,
            Words = wire.Words,
            Status = wire.HasStatus ? (Status)wire.Status : null,
            Active = wire.HasActive ? wire.Active : null,
            Held = wire.HasHeld ? wire.Held : null,
            Attributes = [.. wire.Attributes.Select(attribute => new AttributeFilter(attribute.Name, attribute.Value))],
        };

    public static Wire.StatePage ToWire(this ExportPage page)
    {
        var wire = new Wire.StatePage
        {
            States = { page.States.Select(state => state.ToWire()) },
            SetAside = { page.SetAside },
            More = page.Next is not null,
        };
        if (page.Next is { } next)
        {
            wire.Next = next;
        }

        return wire;
    }

    public static Wire.PeoplePage ToPeoplePage(this Page<SubjectState> page)
    {
        var wire = new Wire.PeoplePage { States = { page.Items.Select(state => state.ToWire()) } };
        if (page.Next is { } next)
        {
            wire.Next = next;
        }

        return wire;
    }

    public static Wire.ChangePage ToWire(this Page<Change> page) =>
        new() { Changes = { page.Items.Select(change => change.ToWire()) }, More = page.Next is not null };

    public static Wire.ActionPage ToWire(this Page<ScheduledAction> page) =>
        new() { Actions = { page.Items.Select(action => action.ToWire()) }, More = page.Next is not null };

    public static Wire.ActionPage ToWire(this Page<UpcomingAction> page)
    {
        var wire = new Wire.ActionPage { More = page.Next is not null };
        foreach (var upcoming in page.Items)
        {
            wire.Actions.Add(upcoming.Action.ToWire());
            wire.Effects.Add(new Wire.ActionEffect { HadAccess = upcoming.HadAccess, State = upcoming.State.ToWire() });
        }

        return wire;
    }

    public static Wire.Census ToWire(this PeopleSummary summary) =>
        new()
        {
            Active = summary.Counts.Active,
            Held = summary.Counts.Held,
            Suspended = summary.Counts.Suspended,
            Terminated = summary.Counts.Terminated,
            NotStarted = summary.Counts.NotStarted,
            Latest = { summary.LatestChanges.Select(change => change.ToWire()) },
        };
}
