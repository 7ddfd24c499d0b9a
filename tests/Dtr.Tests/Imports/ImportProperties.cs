using System.Text;
using CsCheck;
using Dtr.Intake.Exports;
using Dtr.Tests.Support;

namespace Dtr.Tests.Imports;

public class ImportProperties
{
    // Few days and values, so that starts, ends and exports often coincide. A null row is a missing person.
    private static readonly Gen<(int Start, int? Last, string Department, string Status)?> Rows = Gen.Select(
        Gen.Int[0, 12],
        Gen.Int[0, 20],
        Gen.OneOfConst("A", "B", ""),
        Gen.OneOfConst("", "", "", "active", "inactive"),
        Gen.Int[0, 7],
        (start, last, department, status, chance) =>
            chance == 0 ? ((int, int?, string, string)?)null : (start, last > 12 ? null : last, department, status)
    );

    [Fact]
    public void After_any_series_of_exports_the_state_is_what_the_rules_give_and_a_repeat_stores_nothing() =>
        Gen.Select(Gen.Int[0, 3], Rows)
            .Array[1, 6]
            .Holds(
                series =>
                {
                    var (ledger, model, today) = (new Ledger(), new Model(), 0);
                    foreach (var (wait, row) in series)
                    {
                        today += wait;
                        var export =
                            $"ID,Department,Start,End,Status\nother,A,2020-01-01,,\n{(row is var (start, last, department, status) ? $"1,{department},{Day(start):yyyy-MM-dd},{(last is { } day ? Day(day) : (DateTimeOffset?)null):yyyy-MM-dd},{status}" : "")}";
                        var mapping = Ledger.Usual with
                        {
                            AsOf = Day(today),
                            Roster = new(null, [], "Status", [], Missing.End),
                        };
                        ledger.Import(export, mapping);
                        model.Take(today, row);

                        var days = Enumerable.Range(0, 30).ToList();
                        Assert.Equal(
                            days.Select(day => model.Stints.Exists(stint => stint.Holds(day))),
                            days.Select(day => ledger.At("1", Day(day)) != "-")
                        );
                        foreach (
                            var only in days.Where(day =>
                                day >= today
                                && model.Stints.FindAll(stint => stint.Holds(day)) is [var stint]
                                && stint == model.Described
                            )
                        )
                        {
                            Assert.Equal(row.Value.Department, ledger.At("1", Day(only)));
                        }

                        // Whatever came before, nobody has access after the export's own last day.
                        Assert.True(
                            row is not { Last: { } final } listed
                                || final < listed.Start
                                || ledger.At("1", Day(Math.Max(today, final + 1))) == "-"
                        );
                        Assert.Empty(ledger.Import(export, mapping).Records);
                    }
                },
                count: 3000
            );

    [Fact]
    public void A_B_A_ends_at_A() =>
        Gen.Select(Rows, Rows, Gen.Int[0, 4], Gen.Int[0, 4])
            .Where(drawn => drawn.Item1 is { } a && !(a.Last < a.Start))
            .Holds(drawn =>
            {
                var (a, b, first, second) = drawn;
                var (roundTrip, direct, end) = (new Ledger(), new Ledger(), first + second);
                Array.ForEach([(roundTrip, a, 0), (roundTrip, b, first), (roundTrip, a, end), (direct, a, end)], step =>
                    step.Item1.Roster(
                        $"{Day(step.Item3):yyyy-MM-dd}",
                        step.Item2 is var (start, last, department, _)
                            ? $"1,{department},{Day(start):yyyy-MM-dd},{(last is { } day ? Day(day) : (DateTimeOffset?)null):yyyy-MM-dd}"
                            : ""
                    )
                );

                // A stint that B stated and that A comes after is a stint that A cannot deny.
                if (!(b?.Last <= a.Value.Start))
                {
                    Assert.All(Enumerable.Range(end, 20), day =>
                        Assert.Equal(direct.At("1", Day(day)), roundTrip.At("1", Day(day)))
                    );
                }
            });

    [Fact]
    public void A_damaged_file_gets_a_message_and_never_a_crash()
    {
        byte[][] files =
        [
            File.ReadAllBytes(Case("exports/week-2.csv")),
            TableTests.Workbook(),
            Encoding.Unicode.GetBytes(File.ReadAllText(Case("exports/week-1.csv"))),
            Encoding.UTF8.GetBytes(TableTests.Records),
        ];
        var refused = 0;
        Gen.Select(
                Gen.Int[0, 3],
                Gen.Select(Gen.Double.Unit, Gen.OneOf(Gen.Byte, Gen.OneOfConst("\",\n;9/-"u8.ToArray()))).Array[1, 4],
                Gen.Int[0, 4]
            )
            .Holds(
                damage =>
                {
                    var bytes = files[damage.Item1].ToArray();
                    Array.ForEach(damage.Item2, hit => bytes[(int)(hit.Item1 * bytes.Length)] = hit.Item2);
                    bytes = damage.Item3 == 0 ? bytes[..(int)(damage.Item2[0].Item1 * bytes.Length)] : bytes;
                    var fault = Record.Exception(() =>
                        damage.Item1 == 3 ? Read(bytes, "in.csv", "UTC") : (object)new Ledger().Import(bytes)
                    );
                    Assert.True(fault is null or DtrException, fault?.ToString());
                    refused += fault is null ? 0 : 1;
                },
                count: 3000
            );
        Assert.InRange(refused, 100, 2900);
    }

    /// <summary>The rules of docs/imports.md on whole days and a mutable list, with no facts or revisions.</summary>
    private sealed class Model
    {
        public List<Span> Stints { get; } = [];

        public Span Described { get; private set; }

        public void Take(int today, (int Start, int? Last, string Department, string Status)? listed)
        {
            Described = null;
            var (start, last, _, status) = listed.GetValueOrDefault();
            var isInactive = status == "inactive" && last is null;
            if (last < start)
            {
                var closedKnown = Stints.Exists(stint => stint.Start <= today && stint.Stated && stint.Off == last + 1);
                if (
                    !closedKnown
                    && status == "active"
                    && Stints.FindLast(stint => stint.Start <= today && stint.Start <= last) is { } earlier
                )
                {
                    (earlier.Off, earlier.Stated) = (last + 1, true);
                }

                (listed, last, isInactive) = (
                    closedKnown || status == "active" ? listed : null,
                    null,
                    status == "inactive" && start <= today
                );
            }

            if (listed is null)
            {
                Stints.ToList().ForEach(Stop);
                return;
            }

            Described = Stints.Find(stint => stint.Start == start)
                ?? Stints.Find(stint => stint.Start > today || !(start + 1 >= stint.Off));
            Stints
                .FindAll(stint =>
                    stint != Described
                    && (stint.Start > Described?.Start || stint.Start > today || !(start + 1 >= stint.Off))
                )
                .ForEach(Stop);
            if (Described is null)
            {
                Stints.Add(Described = new());
            }

            Described.Start = start;
            if (!isInactive || Described.Off <= start)
            {
                (Described.Off, Described.Stated) = (last + 1, true);
            }

            if (isInactive)
            {
                Stop(Described);
            }

            Stints.Sort((a, b) => a.Start - b.Start);

            void Stop(Span stint)
            {
                if (stint.Start > today)
                {
                    Stints.Remove(stint);
                }
                else if (!(stint.Off <= today))
                {
                    (stint.Off, stint.Stated) = (today, false);
                }
            }
        }
    }

    private sealed class Span
    {
        public int Start { get; set; }

        public int? Off { get; set; }

        public bool Stated { get; set; }

        public bool Holds(int day) => Start <= day && !(Off <= day);
    }
}
