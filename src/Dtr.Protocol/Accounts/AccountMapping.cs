using Dtr.Core.Accounts;
using Dtr.Core.Formats;
using Dtr.Protocol.Serialization;

namespace Dtr.Protocol.Accounts;

/// <summary>Questions about accounts, their answers and an operator's links, to and from Protobuf.</summary>
internal static class AccountMapping
{
    public static Wire.AccountsQuery ToWire(this AccountsQuery query)
    {
        var wire = new Wire.AccountsQuery
        {
            OnlyProblems = query.OnlyProblems,
            After = query.After,
            Limit = query.Limit,
        };
        if (query.Subject is { } subject)
        {
            wire.Subject = subject;
        }

        if (query.Target is { } target)
        {
            wire.Target = target;
        }

        return wire;
    }

    public static AccountsQuery ToModel(this Wire.AccountsQuery wire) =>
        new(
            wire.HasSubject ? wire.Subject : null,
            wire.HasTarget ? wire.Target : null,
            wire.OnlyProblems,
            wire.After,
            wire.Limit
        );

    public static Wire.AccountsPage ToWire(this Page<AccountLine> page)
    {
        var wire = new Wire.AccountsPage { Lines = { page.Items.Select(ToWire) } };
        if (page.Next is { } next)
        {
            wire.Next = next;
        }

        return wire;
    }

    public static Page<AccountLine> ToModel(this Wire.AccountsPage wire) =>
        new([.. wire.Lines.Select(ToModel)], wire.HasNext ? wire.Next : null);

    public static Wire.LinkRequest ToWire(this LinkOrder order)
    {
        var wire = new Wire.LinkRequest
        {
            Subject = order.Subject,
            Target = order.Target,
            By = order.By,
            Links = order.Links,
        };
        if (order.Account is { } account)
        {
            wire.Account = account;
        }

        if (order.From is { } from)
        {
            wire.From = from;
        }

        return wire;
    }

    public static LinkOrder ToModel(this Wire.LinkRequest wire) =>
        new(wire.Subject, wire.Target, wire.By, wire.Links)
        {
            Account = wire.HasAccount ? wire.Account : null,
            From = wire.HasFrom ? wire.From : null,
        };

    private static Wire.AccountLine ToWire(AccountLine line)
    {
        var wire = new Wire.AccountLine
        {
            Subject = line.Subject,
            Target = line.Target,
            Wanted = line.Wanted.Word(),
            Standing = line.Standing.Word(),
        };
        if (line.Account is { } account)
        {
            wire.Account = account;
        }

        if (line.CheckedAt is { } checkedAt)
        {
            wire.CheckedAt = checkedAt.UtcTicks;
        }

        if (line.Cause is { } cause)
        {
            wire.Cause = cause;
        }

        if (line.LastSeen is { } lastSeen)
        {
            wire.LastSeen = lastSeen.Word();
        }

        if (line.WaitingSince is { } waitingSince)
        {
            wire.WaitingSince = waitingSince.UtcTicks;
        }

        return wire;
    }

    private static AccountLine ToModel(Wire.AccountLine wire) =>
        new(
            wire.Subject,
            wire.Target,
            wire.HasAccount ? wire.Account : null,
            WireValues.Word<AccountState>(wire.Wanted),
            WireValues.Word<AccountStanding>(wire.Standing),
            WireValues.OptionalTime(wire.HasCheckedAt, wire.CheckedAt),
            wire.HasCause ? wire.Cause : null
        )
        {
            LastSeen = Words.Parse<AccountState>(wire.LastSeen),
            WaitingSince = WireValues.OptionalTime(wire.HasWaitingSince, wire.WaitingSince),
        };
}
