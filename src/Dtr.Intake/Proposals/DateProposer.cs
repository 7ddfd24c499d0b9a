using Dtr.Core.Formats;
using Dtr.Core.Imports;
using Dtr.Intake.Mappings;
using Dtr.Intake.Tables;

namespace Dtr.Intake.Proposals;

/// <param name="Rows">Those that are about people.</param>
/// <param name="Starts">Of the date that every row has.</param>
/// <param name="HasExits">Also true while that depends on an answer.</param>
internal sealed record DateColumns(List<Row> Rows, FoundColumns Starts, FoundColumns Ends, bool HasExits);

/// <summary>Works out the order of an export's dates, and asks for their zone and for what an end means.</summary>
internal sealed class DateProposer(ExportSurvey survey, Proposal proposal)
{
    private Mapping Given => survey.Mapping;

    public void Propose(DateColumns dates)
    {
        ProposeOrder(dates);
        if (Given.Zone is { } zone)
        {
            proposal.Observe(MappingKey.TimeZone.Name, zone.Id);
        }
        else if (Given.ZoneColumn is null)
        {
            var text = "In which time zone are the dates? Give a name like Europe/Berlin, America/Chicago or UTC.";
            var usage = "--time-zone ZONE, or --time-zone-column COL";
            proposal.Questions.Add(new Question.Open(usage, text, MappingKey.TimeZone));
        }

        if (Given.EndDate is { } endDate)
        {
            proposal.Observe(MappingKey.EndDate.Name, $"{endDate.Word()}: {MeaningOf(endDate)}");
        }
        else if (dates.HasExits)
        {
            var choices = ChoicesOf<EndDate>(MappingKey.EndDate, MeaningOf);
            var usage = "--end-date last-day|first-day-off";
            proposal.Questions.Add(new Question.OneOf(usage, "What does the date of an exit mean?", choices));
        }
    }

    private static string MeaningOf(EndDate endDate) =>
        endDate == EndDate.LastDay ? "access ends at the midnight after it" : "access ends as that day begins";

    private static string MeaningOf(DateOrder order) =>
        order switch
        {
            DateOrder.Mdy => "the month comes first",
            DateOrder.Dmy => "the day comes first",
            _ => "the year comes first",
        };

    private static List<Choice> ChoicesOf<T>(MappingKey key, Func<T, string> meaningOf)
        where T : struct, Enum =>
        [
            .. Enum.GetValues<T>()
                .Select(value => new Choice(value.Word(), new Setting(key, value.Word()))
                {
                    Remark = meaningOf(value),
                }),
        ];

    /// <summary>Why an import would refuse to choose an order. Null if it would not.</summary>
    private static string? DoubtOf(DateEvidence evidence) =>
        evidence switch
        {
            { MayBeYearFirst: { } date } => $"{date} may have its year first.",
            { MonthFirst: { } month, DayFirst: { } day } =>
                $"{month} has the month first, but {day} has the day first.",
            { MonthFirst: null, DayFirst: null, Ambiguous: { } date } => $"No date shows how {date} is meant.",
            _ => null,
        };

    private void ProposeOrder(DateColumns dates)
    {
        if (Given.DateOrder is { } given)
        {
            proposal.Observe(MappingKey.DateOrder.Name, $"{given.Word()}: {MeaningOf(given)}");
            return;
        }

        // While a column is still a question, each of its answers is tried, so that no flag is needed only later.
        int[] settled = [.. dates.Starts.Settled, .. dates.Ends.Settled];
        var isOpen = dates.Starts.Candidates.Count + dates.Ends.Candidates.Count > 0;
        var withStart = dates.Starts.All.Select(start => settled.Prepend(start).Distinct().ToArray());
        var withEnd = dates.Ends.Candidates.Select(end => settled.Append(end).ToArray());
        var evidence = withStart
            .Concat(withEnd)
            .Select(columns => new DateEvidence(survey.Table, dates.Rows, columns, Given.AsOf))
            .ToList();
        if (evidence.Select(DoubtOf).FirstOrDefault(doubt => doubt is not null) is { } doubt)
        {
            var choices = ChoicesOf<DateOrder>(MappingKey.DateOrder, MeaningOf);
            var text = $"{doubt} What comes first in these dates?";
            proposal.Questions.Add(new Question.OneOf("--date-order mdy|dmy|ymd", text, choices));
        }
        else if (!isOpen)
        {
            Settle(evidence[0]);
        }
    }

    private void Settle(DateEvidence evidence)
    {
        var order = DateOrders.Settle(evidence, remembered: null);
        proposal.Mapping = proposal.Mapping with { DateOrder = order };
        var text = order is { } shown
            ? $"{shown.Word()}: {MeaningOf(shown)}, as {evidence.MonthFirst ?? evidence.DayFirst} shows"
            : "every date can be read in only one way";
        proposal.Observe(MappingKey.DateOrder.Name, text);
    }
}
