using System.Text.Json;
using Dtr.Core.Formats;
using Dtr.Intake.Mappings;

namespace Dtr.Intake.Proposals;

/// <summary>A proposal that has no questions left, as a commented mapping file.</summary>
internal sealed class MappingText
{
    private const int MostSuggestedColumns = 200;

    private readonly HoconWriter _out = new();
    private readonly Proposal _proposal;

    private MappingText(Proposal proposal) => _proposal = proposal;

    private Mapping Mapping => _proposal.Mapping;

    public static string Of(Proposal proposal) => new MappingText(proposal).Write();

    private static string AttributeNameOf(string header)
    {
        var name = JsonNamingPolicy.CamelCase.ConvertName(string.Concat(header.Where(char.IsLetterOrDigit)));
        return name is [var first, ..] && char.IsLetter(first) ? name : $"column{name}";
    }

    private string Write()
    {
        _out.Explain("How DTR reads this export. Each key is also a flag, which dtr import --help explains.");
        _out.Explain(
            "The system that makes the export. Keep this name: under another, everyone would be hired a second time."
        );
        _out.Set(MappingKey.Source, HoconWriter.Word(Mapping.Source));
        _out.Explain(
            "An import that would add, rehire or blank out many people at once is stopped, like one that would end many."
        );
        _out.Set(MappingKey.Strict, "on");
        WriteForm();
        WriteIdentity();
        if (Mapping.Log is { } log)
        {
            WriteLog(log);
        }
        else
        {
            WriteRoster(Mapping.Roster);
        }

        WriteDates();
        WriteAttributes();
        return _out.ToString();
    }

    private void WriteForm()
    {
        if (Mapping is { RowsPath: null, Sheet: null, Encoding: null, NoHeader: false })
        {
            return;
        }

        _out.Explain("Where the file has its rows, and how they are written.");
        _out.SetQuoted(MappingKey.Rows, Mapping.RowsPath);
        _out.SetQuoted(MappingKey.Sheet, Mapping.Sheet);
        _out.SetQuoted(MappingKey.Encoding, Mapping.Encoding?.WebName);
        if (Mapping.NoHeader)
        {
            _out.Set(MappingKey.NoHeader, "on");
        }
    }

    private void WriteIdentity()
    {
        _out.Explain("The id that a person keeps for good.");
        _out.SetQuoted(MappingKey.Subject, Mapping.Subject);
        _out.Explain("If a person can have several contracts or jobs at once, the column that tells them apart.");
        if (Mapping.Engagement is null)
        {
            _out.Suggest(MappingKey.Engagement, HoconWriter.Quote("COLUMN"));
        }

        _out.SetQuoted(MappingKey.Engagement, Mapping.Engagement);
    }

    private void WriteRoster(RosterMapping roster)
    {
        _out.Explain("When access begins and ends. Of several end dates, the earliest counts.");
        _out.SetQuoted(MappingKey.Start, roster.Start);
        SetOrSuggest(MappingKey.End, roster.Ends, suggested: ["COLUMN"]);
        if (roster.Status is not null)
        {
            WriteStatus(roster);
        }

        _out.Explain(
            "What becomes of someone who is no longer listed: with keep there is a warning, and with end they lose access.",
            "Choose end if the export always lists everyone who works here."
        );
        _out.Set(MappingKey.Missing, roster.Missing.Word());
    }

    private void WriteStatus(RosterMapping roster)
    {
        _out.Explain(
            "An inactive status ends access as of the export, unless the row has an end date.",
            "With both lists, a row with any other status is rejected. With only the inactive one, any other counts as active.",
            "With neither, DTR takes only plain words like active and inactive, and refuses a file that has another."
        );
        _out.SetQuoted(MappingKey.Status, roster.Status);
        SetOrSuggest(MappingKey.InactiveValue, roster.InactiveValues, suggested: ["TEXT"]);

        var seen = _proposal.Statuses.Select(count => count.Value).Where(value => value is not "");
        var others = seen.Except(roster.InactiveValues, StringComparer.OrdinalIgnoreCase);
        SetOrSuggest(MappingKey.ActiveValue, roster.ActiveValues, roster.InactiveValues is [] ? ["TEXT"] : others);
    }

    private void WriteLog(LogMapping log)
    {
        _out.Explain("When an action takes effect, and the order of one day's actions.");
        _out.SetQuoted(MappingKey.Effective, log.Effective);
        _out.SetQuoted(MappingKey.EffectiveSequence, log.Sequence);

        _out.Explain(
            $"What each action code means: {Words.Choices<Operation>()} or {LogProposer.Ignore}.",
            "A row with a code that is not listed is rejected."
        );
        _out.SetQuoted(MappingKey.Action, log.Action);
        _out.Line($"{MappingKey.Operation.Name} {{");
        foreach (var (code, operation) in log.Operations)
        {
            _out.Line($"  {HoconWriter.Word(code)} = {operation?.Word() ?? LogProposer.Ignore}");
        }

        _out.Line("}");
        if (log.Rescinded is not null)
        {
            _out.Explain(
                "The flag of a row that was taken back. Unless values are listed, Y, yes, true, 1 and X set it."
            );
            _out.SetQuoted(MappingKey.Rescinded, log.Rescinded);
            SetOrSuggest(MappingKey.RescindedValue, log.RescindedValues, suggested: ["TEXT"]);
        }

        _out.Explain(
            "Turn this on if the export always holds every action, so that a row that is gone was taken back."
        );
        _out.Set(MappingKey.Complete, log.IsComplete ? "on" : "off");
    }

    private void WriteDates()
    {
        _out.Explain("The zone of the dates, which decides when a day begins.");
        _out.SetQuoted(MappingKey.TimeZone, Mapping.Zone?.Id);
        _out.SetQuoted(MappingKey.TimeZoneColumn, Mapping.ZoneColumn);

        _out.Explain(
            "With last-day, access ends at the midnight after an exit's date. With first-day-off, as that day begins."
        );
        SetOrSuggest(MappingKey.EndDate, Mapping.EndDate, suggested: EndDate.LastDay);
        if (Mapping.DateOrder is { } order)
        {
            _out.Explain("What comes first in a date like 03/01/25: mdy, dmy or ymd.");
            _out.Set(MappingKey.DateOrder, order.Word());
        }
    }

    private void WriteAttributes()
    {
        _out.Explain("The columns that DTR stores and passes on to accounts, as NAME = COLUMN. No other is stored.");
        _out.Line($"{MappingKey.Attribute.Name} {{");
        foreach (var (name, header) in Mapping.Attributes)
        {
            _out.Line($"  {HoconWriter.Word(name)} = {HoconWriter.Quote(header)}");
        }

        var byPrivacy = _proposal.OtherHeaders.Take(MostSuggestedColumns).ToLookup(HeaderWords.SuggestPrivate);
        foreach (var header in byPrivacy[false])
        {
            _out.Line($"  # {HoconWriter.Word(AttributeNameOf(header))} = {HoconWriter.Quote(header)}");
        }

        _out.Line("}");
        if (byPrivacy.Contains(true))
        {
            _out.Explain(
                "These columns look private, and DTR does not need them. If you can, leave them out of the export:",
                string.Join(", ", byPrivacy[true].Select(HoconWriter.Quote))
            );
        }
    }

    private void SetOrSuggest(MappingKey key, IReadOnlyList<string> values, IEnumerable<string> suggested)
    {
        if (values.Count > 0)
        {
            _out.Set(key, HoconWriter.List(values));
        }
        else
        {
            _out.Suggest(key, HoconWriter.List(suggested));
        }
    }

    private void SetOrSuggest(MappingKey key, EndDate? value, EndDate suggested)
    {
        if (value is { } given)
        {
            _out.Set(key, given.Word());
        }
        else
        {
            _out.Suggest(key, suggested.Word());
        }
    }
}
