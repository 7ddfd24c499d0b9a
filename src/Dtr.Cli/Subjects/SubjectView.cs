using System.Text.Json;
using Dtr.Cli.Accounts;
using Dtr.Cli.Shell;
using Dtr.Core.Accounts;
using Dtr.Core.Formats;

namespace Dtr.Cli.Subjects;

/// <summary>One subject's state: whether it has access, its accounts, its attributes, and what is scheduled.</summary>
internal static class SubjectView
{
    public static void Print(Terminal terminal, SubjectState state, IReadOnlyList<AccountLine> accounts)
    {
        if (terminal.IsJson)
        {
            PrintJson(terminal, state, accounts);
            return;
        }

        PrintHeadline(terminal, state);
        foreach (var line in accounts)
        {
            terminal.Line(
                new Cell("  account: ", Tone.Faint),
                new Cell(AccountView.Describe(line), AccountView.ToneOf(line))
            );
        }

        var nameWidth = state.Attributes.Select(pair => pair.Key.Length).DefaultIfEmpty().Max();
        foreach (var (name, value) in state.Attributes)
        {
            terminal.Line(new Cell($"  {name.PadRight(nameWidth)}  ", Tone.Faint), value ?? "");
        }

        foreach (var action in state.Scheduled)
        {
            terminal.Line(
                new Cell("  scheduled: ", Tone.Future),
                $"{action.Operation.Word()} at {Instants.Readable(action.EffectiveAt)} (fact {action.FactId})"
            );
        }
    }

    public static void PrintHeadline(Terminal terminal, SubjectState state)
    {
        var access = state.Active ? new Cell(" has access", Tone.Good) : new Cell(" has no access", Tone.Bad);
        terminal.Line(new Cell(state.Subject, Tone.Strong), access, $" ({Tables.Status(state.State)})");
    }

    private static void PrintJson(Terminal terminal, SubjectState state, IReadOnlyList<AccountLine> accounts)
    {
        if (accounts.Count == 0)
        {
            terminal.Json(state);
            return;
        }

        var fields = JsonSerializer.SerializeToNode(state, ContractJson.Options);
        fields?["accounts"] = JsonSerializer.SerializeToNode(accounts.Select(AccountRow.Of), ContractJson.Options);
        terminal.Json(fields);
    }
}
