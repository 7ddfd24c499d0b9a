using Dtr.Intake.Tables;
using static Dtr.Tests.Imports.TestTables;

namespace Dtr.Tests.Imports;

public class DelimitedTextTests
{
    private const string Start = "id,start,end,title\nE1,2025-01-06,,Clerk\n";

    [Theory]
    [InlineData(Start + "E2,2025-01-06,,\"Senior\nE3,2025-01-06,,Clerk\nE4,2025-01-06,,Pipes to 12\"\n", 3)]
    [InlineData(Start + "E2,2025-01-06,,\"Senior\nE3,2025-01-06,,Pipes to 12\"\n", 3)]
    [InlineData(Start + "E2,2025-01-06,,\"\nE3,2025-01-06,,\"\n", 3)]
    [InlineData(Start + "\"E2,2025-01-06,,Clerk\nE3\",2025-01-06,,Clerk\n", 3)]
    [InlineData(Start + "E2,\"2025-01-06,,Clerk\nE3,2025-01-06,,12\"\n", 3)]
    [InlineData(Start + "E2,2025-01-06,,\"Senior\nE3\",2025-01-06,,Clerk\n", 3)]
    [InlineData(Start + "E2,2025-01-06,,\"Senior\nE3,,,12\"\n", 3)]
    [InlineData("id;title;start;end\nann;\"Senior;6.1.2025;\nbob;12\";6.1.2025;\n", 2)]
    [InlineData("id\tstart\ttitle\nann\t45663\t\"Senior\nbob\t45663\t12\"\n", 2)]
    [InlineData("id, start, title\nann, 1/6/25, \"Senior\nbob, 1/6/25, 12\"\n", 2)]
    [InlineData("id,end,title\nann,,\"Senior\nbob,,Clerk\ncy,,Twelve\"\n", 2)]
    public void Rows_between_two_stray_quotes_are_named(string text, int row) =>
        Assert.Contains($"row {row}: a double quote in column", Refusal(text));

    [Theory]
    [InlineData("12 High Street\nLeeds")]
    [InlineData("12 High Street\nFlat 2, Leeds, Yorkshire, UK")]
    [InlineData("12 High Street\nFlat 2,Leeds,Yorkshire,UK")]
    [InlineData("Flat 2\n12, High Street, Leeds, UK\nLS1 4AB")]
    [InlineData("Warned\nMet on, 2025-02-01, with HR, agreed")]
    [InlineData("2025-02-01, met HR\n2025-03-01, met again, agreed\nBonus 1,000,000")]
    [InlineData("one\n\ntwo")]
    public void An_address_or_a_note_of_several_lines_is_one_cell(string note)
    {
        var last = ReadTable($"id,start,end,note\n1,2025-01-06,,x\n2,2025-01-06,,\"{note}\"\n3,2025-01-06,,x\n");
        var first = ReadTable($"note,id,start,end\n\"{note}\",1,2025-01-06,\nx,2,2025-01-06,\n");
        var middle = ReadTable($"start,note,id,end\n2025-01-06,\"{note}\",1,2025-12-31\n");

        Assert.Equal(["x", note, "x"], last.Rows.Select(row => row[3]));
        Assert.Equal([note, "x"], first.Rows.Select(row => row[0]));
        Assert.Equal(note, Assert.Single(middle.Rows)[1]);
    }

    [Fact]
    public void A_line_a_row_and_its_columns_have_limits()
    {
        var half = new string('x', TableLimits.RowLength / 2);

        Assert.Equal(half, ReadTable($"{Start}E2,,,{half}\n").Rows[1][3]);
        Assert.Contains("line 3 is longer than the limit of 4 MiB", Refusal($"{Start}E2,,,{half}{half}\n"));
        Assert.Contains("row 3: it is longer than the limit of 4 MiB", Refusal($"{Start}E2,,,\"{half}\n{half}\"\n"));
        Assert.Contains("row 3: it has more than the limit of 16,384", Refusal(Start + new string(',', 16_384)));
    }

    [Fact]
    public void A_line_break_may_be_split_between_two_reads()
    {
        var rows = string.Concat(Enumerable.Repeat("a,b\r\n", 70_000));

        Assert.Equal(70_001, ReadTable($"id,start\r\n{rows}").Rows[^1].Number);
    }
}
