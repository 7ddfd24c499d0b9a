using System.Text;
using CsCheck;
using Dtr.Tests.Support;

namespace Dtr.Tests.Imports;

public class ImportProperties
{
    private const int DaysChecked = 30;

    // Few days and values, so that starts, ends and exports often coincide. A null row is a missing person.
    private static readonly Gen<ModelRow> Rows = Gen.Select(
        Gen.Int[0, 12],
        Gen.Int[0, 20].Select(day => day > 12 ? (int?)null : day),
        Gen.OneOfConst("A", "B", ""),
        Gen.OneOfConst("", "", "", "active", "inactive"),
        Gen.Int[0, 7],
        (start, lastDay, department, status, chance) =>
            chance == 0 ? null : new ModelRow(start, lastDay, department, status)
    );

    [Fact]
    public void After_any_series_of_exports_the_state_is_what_the_rules_give_and_a_repeat_stores_nothing()
    {
        var exports = Gen.Select(Gen.Int[0, 3], Rows, (daysLater, row) => new Export(daysLater, row));
        exports.Array[1, 6].Holds(CheckSeries, count: 3000);
    }

    [Fact]
    public void A_B_A_ends_at_A()
    {
        var trips = Gen.Select(Rows, Rows, Gen.Int[0, 4], Gen.Int[0, 4], (a, b, wait, waitAgain) =>
            new RoundTrip(a, b, DayOfB: wait, DayOfReturn: wait + waitAgain)
        );
        trips.Where(trip => trip.A is { EndsBeforeStart: false }).Holds(CheckRoundTrip);
    }

    [Fact]
    public void A_damaged_file_gets_a_message_and_never_a_crash()
    {
        Action<byte[]> import = bytes => new Ledger().Import(bytes);
        Sample[] samples =
        [
            new(File.ReadAllBytes(Case("exports/week-2.csv")), import),
            new(TableTests.Workbook(), import),
            new(Encoding.Unicode.GetBytes(File.ReadAllText(Case("exports/week-1.csv"))), import),
            new(Encoding.UTF8.GetBytes(TableTests.Records), bytes => Read(bytes, "in.csv", "UTC")),
        ];
        var values = Gen.OneOf(Gen.Byte, Gen.OneOfConst("\",\n;9/-"u8.ToArray()));
        var hits = Gen.Select(Gen.Double.Unit, values, (position, value) => new Hit(position, value));
        var damages = Gen.Select(Gen.Int[0, 3], hits.Array[1, 4], Gen.Int[0, 4], (sample, someHits, chance) =>
            new Damage(samples[sample], someHits, IsCutShort: chance == 0)
        );

        var refused = 0;
        damages.Holds(Check, count: 3000);
        Assert.InRange(refused, 100, 2900);

        void Check(Damage damage)
        {
            var fault = Record.Exception(() => damage.Sample.Read(damage.ToBytes()));
            Assert.True(fault is null or DtrException, fault?.ToString());
            if (fault is not null)
            {
                refused++;
            }
        }
    }

    private static void CheckSeries(Export[] series)
    {
        var ledger = new Ledger();
        var model = new RosterModel();
        var today = 0;
        foreach (var (daysLater, row) in series)
        {
            today += daysLater;
            var line = row is null ? "" : $"{row.ToCsv()},{row.Status}";
            var text = $"ID,Department,Start,End,Status\nother,A,2020-01-01,,\n{line}";
            var mapping = Ledger.Usual with
            {
                AsOf = Day(today),
                Roster = Ledger.Usual.Roster with { Status = "Status" },
            };
            ledger.Import(text, mapping);
            model.Import(today, row);

            AssertSameAccess(model, ledger);
            AssertDepartment(row, today, model, ledger);

            // Whatever came before, nobody has access after the export's own last day.
            if (row is { LastDay: { } lastDay, EndsBeforeStart: false } && ledger.Rejections is [])
            {
                Assert.Equal("-", ledger.At("1", Day(Math.Max(today, lastDay + 1))));
            }

            Assert.Empty(ledger.Import(text, mapping).Records);
        }
    }

    private static void AssertSameAccess(RosterModel model, Ledger ledger)
    {
        var days = Enumerable.Range(0, DaysChecked).ToList();
        var expected = days.Select(day => model.Stints.Exists(stint => stint.Holds(day)));
        Assert.Equal(expected, days.Select(day => ledger.At("1", Day(day)) != "-"));
    }

    // From today on it is the row's, wherever the row's stint is the only one.
    private static void AssertDepartment(ModelRow row, int today, RosterModel model, Ledger ledger)
    {
        for (var day = today; day < DaysChecked; day++)
        {
            if (model.Stints.FindAll(stint => stint.Holds(day)) is [var only] && only == model.Described)
            {
                Assert.Equal(row.Department, ledger.At("1", Day(day)));
            }
        }
    }

    private static void CheckRoundTrip(RoundTrip trip)
    {
        var roundTrip = new Ledger();
        Import(roundTrip, 0, trip.A);
        Import(roundTrip, trip.DayOfB, trip.B);
        Import(roundTrip, trip.DayOfReturn, trip.A);
        var direct = new Ledger();
        Import(direct, trip.DayOfReturn, trip.A);

        // A stint that B stated and that A comes after is a stint that A cannot deny.
        if (trip.B?.LastDay <= trip.A.Start)
        {
            return;
        }

        Assert.All(Enumerable.Range(trip.DayOfReturn, 20), day =>
            Assert.Equal(direct.At("1", Day(day)), roundTrip.At("1", Day(day)))
        );

        static void Import(Ledger ledger, int day, ModelRow row) =>
            ledger.Roster(ModelRow.Date(day), row?.ToCsv() ?? "");
    }

    private sealed record Export(int DaysLater, ModelRow Row);

    private sealed record RoundTrip(ModelRow A, ModelRow B, int DayOfB, int DayOfReturn);

    private sealed record Sample(byte[] Bytes, Action<byte[]> Read);

    /// <param name="Position">From 0 for the file's start to 1 for its end.</param>
    private sealed record Hit(double Position, byte Value);

    /// <param name="IsCutShort">The file ends at the first hit.</param>
    private sealed record Damage(Sample Sample, Hit[] Hits, bool IsCutShort)
    {
        public byte[] ToBytes()
        {
            var bytes = Sample.Bytes.ToArray();
            foreach (var hit in Hits)
            {
                bytes[IndexOf(hit)] = hit.Value;
            }

            return IsCutShort ? bytes[..IndexOf(Hits[0])] : bytes;
        }

        private int IndexOf(Hit hit) => (int)(hit.Position * Sample.Bytes.Length);
    }
}
