namespace Dtr.Tests.Imports;

/// <summary>One person's row in a roster, with days for dates.</summary>
internal sealed record ModelRow(int Start, int? LastDay, string Department, string Status)
{
    public bool EndsBeforeStart => LastDay < Start;

    public string ToCsv() => $"1,{Department},{Date(Start)},{Date(LastDay)}";

    public static string Date(int? day) => day is { } known ? $"{Day(known):yyyy-MM-dd}" : "";
}

internal sealed class ModelStint
{
    public int Start { get; set; }

    public int? FirstDayOff { get; private set; }

    /// <summary>Whether an export gave the end's date.</summary>
    public bool IsEndStated { get; private set; }

    /// <summary>Its last stated end, if it runs on because the next contract's row has replaced its own.</summary>
    public int? RenewedUntil { get; private set; }

    public int? KnownFirstDayOff => RenewedUntil ?? (IsEndStated ? FirstDayOff : null);

    public bool WasEndedByStatus { get; private set; }

    public bool Holds(int day) => Start <= day && !IsOverOn(day);

    public bool IsOverOn(int day) => FirstDayOff <= day;

    public void EndAfter(int? lastDay)
    {
        FirstDayOff = lastDay + 1;
        IsEndStated = true;
        WasEndedByStatus = false;
        RenewedUntil = null;
    }

    public void StopOn(int day, bool byStatus)
    {
        WasEndedByStatus = byStatus;
        FirstDayOff = day;
        IsEndStated = false;
        RenewedUntil = null;
    }

    public void Renew(int firstDayOff, int knownFirstDayOff)
    {
        FirstDayOff = firstDayOff;
        IsEndStated = firstDayOff == knownFirstDayOff;
        RenewedUntil = knownFirstDayOff;
    }
}

/// <summary>The rules of docs/imports.md on whole days and a mutable list, with no facts or revisions.</summary>
internal sealed class RosterModel
{
    private int _today;
    private List<ModelStint> _renewed = [];

    public List<ModelStint> Stints { get; } = [];

    /// <summary>The stint that the last export's row is about, if any.</summary>
    public ModelStint Described { get; private set; }

    /// <param name="row">Null if the person is missing.</param>
    public void Import(int today, ModelRow row)
    {
        _today = today;
        Described = null;
        if (row is null)
        {
            Stop(Stints);
            return;
        }

        var grantsAccess = !row.EndsBeforeStart && !(row.LastDay < today);
        if (row.Status is "" && grantsAccess && StintOf(row.Start, Stints)?.WasEndedByStatus == true)
        {
            return;
        }

        _renewed = Stints.FindAll(stint => stint.Holds(today) && IsRenewedBy(row, stint));
        var knownEnds = _renewed.ToDictionary(stint => stint, stint => stint.KnownFirstDayOff.Value);
        if (row.EndsBeforeStart)
        {
            ImportEndBeforeStart(row);
        }
        else
        {
            Describe(row.Start, row.LastDay, isInactive: row.Status == "inactive" && row.LastDay is null);
        }

        foreach (var (stint, knownEnd) in knownEnds)
        {
            if (row.Status == "inactive")
            {
                Stop([stint], byStatus: true);
            }
            else
            {
                stint.Renew(row.LastDay + 1 < knownEnd ? Math.Max(row.LastDay.Value + 1, today) : knownEnd, knownEnd);
            }
        }
    }

    // No stint here is 30 days old, so only a known end makes a renewal.
    private bool IsRenewedBy(ModelRow row, ModelStint stint)
    {
        var wasRenewed = stint.RenewedUntil is not null;
        if (row.Start <= _today)
        {
            return wasRenewed && Stints.Exists(own => own != stint && own.Start == row.Start);
        }

        if (row.Status == "inactive" || row.EndsBeforeStart)
        {
            return wasRenewed && !(row.Status == "active" && stint.Start <= row.LastDay);
        }

        return row.Start + 1 >= stint.KnownFirstDayOff && (wasRenewed || !Stints.Exists(own => own.Start > _today));
    }

    private void ImportEndBeforeStart(ModelRow row)
    {
        var begun = Stints.FindAll(stint => stint.Start <= _today);
        var isKnownExit = begun.Exists(stint => stint.IsEndStated && stint.FirstDayOff == row.LastDay + 1);
        if (!isKnownExit && row.Status != "active")
        {
            Stop(Stints.Except(_renewed));
            return;
        }

        if (!isKnownExit)
        {
            begun.FindLast(stint => stint.Start <= row.LastDay)?.EndAfter(row.LastDay);
        }

        Describe(row.Start, lastDay: null, isInactive: row.Status == "inactive" && row.Start <= _today);
    }

    private void Describe(int start, int? lastDay, bool isInactive)
    {
        var others = Stints.Except(_renewed).ToList();
        Described = StintOf(start, others);
        Stop(others.Where(stint => stint != Described && (stint.Start > Described?.Start || !IsEarlier(stint, start))));
        if (Described is null)
        {
            Described = new ModelStint();
            Stints.Add(Described);
        }

        Described.Start = start;
        if (!isInactive || Described.IsOverOn(start))
        {
            Described.EndAfter(lastDay);
        }

        if (isInactive)
        {
            Stop([Described], byStatus: true);
        }

        Stints.Sort((a, b) => a.Start - b.Start);
    }

    private ModelStint StintOf(int start, List<ModelStint> stints) =>
        stints.Find(stint => stint.Start == start) ?? stints.Find(stint => !IsEarlier(stint, start));

    private bool IsEarlier(ModelStint stint, int start) => stint.Start <= _today && stint.IsOverOn(start + 1);

    private void Stop(IEnumerable<ModelStint> stints, bool byStatus = false)
    {
        foreach (var stint in stints.ToList())
        {
            if (stint.Start > _today)
            {
                Stints.Remove(stint);
            }
            else if (!stint.IsOverOn(_today))
            {
                stint.StopOn(_today, byStatus);
            }
        }
    }
}
