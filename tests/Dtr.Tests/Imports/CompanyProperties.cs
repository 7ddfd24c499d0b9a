using CsCheck;
using Dtr.Tests.Support;

namespace Dtr.Tests.Imports;

/// <summary>
/// A company hires, renews, moves, dismisses and rehires one person, and exports their newest contract after each step.
/// The model knows nothing of the importer's rules: it is only the contracts.
/// </summary>
public class CompanyProperties
{
    private const int DaysAhead = 120;

    private enum Act
    {
        Nothing,
        Hire,
        Renew,
        Move,
        Extend,
        Dismiss,
        Postpone,
    }

    [Fact]
    public void For_any_series_of_honest_exports_access_is_that_of_the_contracts()
    {
        var steps = Gen.Select(
            Gen.Enum<Act>(),
            Gen.Int[0, 40],
            Gen.Int[0, 20],
            Gen.Int[0, 60],
            (act, wait, notice, length) => new Step(act, wait, notice, Length: length < 15 ? null : length)
        );
        var series = Gen.Select(steps.Array[1, 12], Gen.Bool, Gen.Bool, (all, numbers, drops) =>
            new Series(all, numbers, drops)
        );
        series.Holds(Check, count: 1500);
    }

    private static void Check(Series series)
    {
        var ledger = new Ledger();
        var contracts = new List<Contract>();
        var today = 0;
        foreach (var step in series.Steps)
        {
            today += step.Wait;
            Apply(step, contracts, today);
            if (contracts is not [.., var newest])
            {
                continue;
            }

            var isListed = !series.DropsLeavers || !(newest.LastDay < today);
            var row =
                $"1,{contracts.Count},{newest.Team},{ModelRow.Date(newest.Start)},{ModelRow.Date(newest.LastDay)}";
            var export = $"ID,Contract,Department,Start,End\nother,1,A,2020-01-06,\n{(isListed ? row : "")}";
            var mapping = Ledger.Usual with
            {
                AsOf = Day(today),
                Engagement = series.NumbersContracts ? "Contract" : null,
            };
            ledger.Import(export, mapping);

            AssertAccess(contracts, today, ledger);
            Assert.Empty(ledger.Import(export, mapping).Records);
        }
    }

    private static void AssertAccess(List<Contract> contracts, int today, Ledger ledger)
    {
        for (var day = 0; day < today + DaysAhead; day++)
        {
            var running = contracts.FindAll(contract => contract.Holds(day));
            var team = ledger.At("1", Day(day));
            Assert.True(running.Count > 0 == (team != "-"), $"Day {day}, as known on day {today}");
            if (day >= today && running is [var only] && only == contracts[^1])
            {
                Assert.Equal(only.Team, team);
            }
        }
    }

    private static void Apply(Step step, List<Contract> contracts, int today)
    {
        var newest = contracts.LastOrDefault();
        var isWorking = newest?.Holds(today) == true;
        var from = today + step.Notice;
        switch (step.Act)
        {
            case Act.Hire when newest is null || newest.LastDay < today:
                contracts.Add(new Contract(from, from + step.Length));
                break;
            case Act.Renew when isWorking && newest.LastDay is { } lastDay:
                var start = lastDay + 1 + (step.Notice / 15);
                contracts.Add(new Contract(start, start + step.Length));
                break;
            case Act.Renew when isWorking && newest.Start < today - 30 && step.Notice > 0:
                newest.LastDay = from - 1;
                contracts.Add(new Contract(from, from + step.Length));
                break;
            case Act.Move when newest is not null && !(newest.LastDay < today):
                newest.Team += "+";
                break;
            case Act.Extend when isWorking:
                newest.LastDay += step.Length;
                break;
            case Act.Dismiss when isWorking && !(newest.LastDay < from):
                newest.LastDay = from;
                break;
            case Act.Postpone when newest?.Start > today && !contracts.Exists(contract => contract.Holds(today)):
                newest.Start += step.Notice;
                newest.LastDay += step.Notice;
                break;
        }
    }

    /// <param name="Wait">Days since the last step.</param>
    /// <param name="Notice">Days until the step takes effect.</param>
    /// <param name="Length">Of a contract or its extension. Null for one with no end.</param>
    private sealed record Step(Act Act, int Wait, int Notice, int? Length);

    /// <param name="NumbersContracts">Whether each contract is an engagement of its own.</param>
    /// <param name="DropsLeavers">Whether the export leaves out those who have left.</param>
    private sealed record Series(Step[] Steps, bool NumbersContracts, bool DropsLeavers);

    private sealed class Contract(int start, int? lastDay)
    {
        public int Start { get; set; } = start;

        public int? LastDay { get; set; } = lastDay;

        public string Team { get; set; } = $"T{start}";

        public bool Holds(int day) => Start <= day && !(LastDay < day);
    }
}
