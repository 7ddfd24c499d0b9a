using Dtr.Core.Formats;

namespace Dtr.Tests.Core;

public class InstantTests
{
    [Theory]
    [InlineData("2025-03-04", "2025-03-04T00:00:00Z")]
    [InlineData(" 2025-03-04 ", "2025-03-04T00:00:00Z")]
    [InlineData("2024-02-29", "2024-02-29T00:00:00Z")]
    [InlineData("0001-01-01", "0001-01-01T00:00:00Z")]
    [InlineData("9999-12-31T23:59:59.9999999Z", "9999-12-31T23:59:59.9999999Z")]
    [InlineData("2025-03-04T05:06Z", "2025-03-04T05:06:00Z")]
    [InlineData("2025-03-04t05:06:07z", "2025-03-04T05:06:07Z")]
    [InlineData("2025-03-04 05:06:07 UTC", "2025-03-04T05:06:07Z")]
    [InlineData("2025-03-04T05:06:07.09Z", "2025-03-04T05:06:07.09Z")]
    [InlineData("2025-03-04T05:06:07.9Z", "2025-03-04T05:06:07.9Z")]
    [InlineData("2016-12-31T23:59:60Z", "2017-01-01T00:00:00Z")]
    [InlineData("2025-03-04T12:00:00+00:00", "2025-03-04T12:00:00Z")]
    [InlineData("2025-03-04T12:00:00+05:30", "2025-03-04T06:30:00Z")]
    [InlineData("2025-03-04T12:00:00-03:30", "2025-03-04T15:30:00Z")]
    [InlineData("2025-03-04T12:00:00+0545", "2025-03-04T06:15:00Z")]
    [InlineData("2025-03-04T12:00:00-0930", "2025-03-04T21:30:00Z")]
    [InlineData("2025-03-04T12:00:00+02", "2025-03-04T10:00:00Z")]
    [InlineData("2025-03-04T12:00:00-08", "2025-03-04T20:00:00Z")]
    [InlineData("2025-03-04T23:59:00+23:59", "2025-03-04T00:00:00Z")]
    public void Each_spelling_of_a_time_means_its_instant(string text, string utc) =>
        Assert.Equal(utc, Instants.Format(Instants.ParseQuestion("at", text)));

    [Theory]
    [InlineData("")]
    [InlineData("04/03/2025")]
    [InlineData("0000-01-01")]
    [InlineData("2025-00-01")]
    [InlineData("2025-13-01")]
    [InlineData("2025-01-00")]
    [InlineData("2025-02-29")]
    [InlineData("2o25-01-01")]
    [InlineData("2025-03-04Z")]
    [InlineData("2025-03-04_05:06Z")]
    [InlineData("2025-03-04T24:00:00Z")]
    [InlineData("2025-03-04T05:60:00Z")]
    [InlineData("2025-03-04T05:06:61Z")]
    [InlineData("2025-03-04Txx:06:07Z")]
    [InlineData("2025-03-04T05:xx:07Z")]
    [InlineData("2025-03-04T05:06:xxZ")]
    [InlineData("2025-03-04T05:06.5Z")]
    [InlineData("2025-03-04T05:06:07.Z")]
    [InlineData("2025-03-04T05:06:07+24:00")]
    [InlineData("2025-03-04T05:06:07+01:60")]
    [InlineData("2025-03-04T05:06:07+xx:00")]
    [InlineData("2025-03-04T05:06:07+01:xx")]
    [InlineData("2025-03-04T05:06:07 CET")]
    [InlineData("9999-12-31T23:59:60Z")]
    public void What_is_not_a_time_is_refused(string text) => Assert.False(Instants.TryParse(text, out _, out _));

    [Theory]
    [InlineData("tomorrow")]
    [InlineData("2025-03-04T05:06:07")]
    [InlineData("0001-01-01T00:00:00+01:00")]
    [InlineData("9999-12-31T23:59:59-01:00")]
    public void A_question_needs_a_time_that_has_an_offset_and_lies_within_the_calendar(string text) =>
        Assert.Throws<DtrException>(() => Instants.ParseQuestion("at", text));

    [Fact]
    public void People_are_shown_UTC_to_the_second()
    {
        var time = new DateTimeOffset(2025, 3, 4, 15, 6, 7, 890, TimeSpan.FromHours(1));

        Assert.Equal("2025-03-04 14:06:07Z", Instants.Readable(time));
    }
}
