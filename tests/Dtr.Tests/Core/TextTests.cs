using Dtr.Core.Formats;

namespace Dtr.Tests.Core;

public class TextTests
{
    [Fact]
    public void Text_is_ordered_by_code_point_as_the_databases_order_it()
    {
        // In UTF-16's own order, the emoji would come before U+FFFD.
        string[] ascending = ["", "B", "a", "aa", "ab", "é", "\ufffd", "😀", "😁"];

        foreach (var (i, left) in ascending.Index())
        {
            foreach (var (j, right) in ascending.Index())
            {
                Assert.Equal(i.CompareTo(j), Math.Sign(Text.CodePointOrder.Compare(left, right)));
            }
        }
    }

    [Theory]
    [InlineData("a\nb", @"a\u000ab")]
    [InlineData("\u2028\u202e", @"\u2028\u202e")]
    [InlineData("\u2066\u2069", @"\u2066\u2069")]
    [InlineData("ë\u2027\u202f\u2065\u206a", "ë\u2027\u202f\u2065\u206a")]
    public void Only_characters_that_could_forge_a_line_or_reverse_it_are_spelled_out(string text, string shown) =>
        Assert.Equal(shown, Text.Printable(text));

    [Fact]
    public void A_quotation_is_cut_after_80_characters()
    {
        var longest = new string('x', 80);

        Assert.Equal($"\"{longest}\"", Text.Quote(longest));
        Assert.Equal($"\"{longest}…\"", Text.Quote(longest + "x"));
    }
}
