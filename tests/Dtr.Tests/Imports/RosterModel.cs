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

    public bool Holds(int day) => Start <= day && !IsOverOn(day);

    public bool IsOverOn(int day) => FirstDayOff <= day;

    public void EndAfter(int? lastDay)
    {
        FirstDayOff = lastDay + 1;
        IsEndStated = true;
    }

    public void StopOn(int day)
    {
        FirstDayOff = day;
        IsEndStated = false;
    }
}

/// <summary>The rules of docs/imports.md on whole days and a mutable list, with no facts or revisions.</summary>
internal sealed class RosterModel
{
    private int _today;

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
        }
        else if (row.EndsBeforeStart)
        {
            ImportEndBeforeStart(row);
        }
        else
        {
            Describe(row.Start, row.LastDay, isInactive: row.Status == "inactive" && row.LastDay is null);
        }
    }

    private void ImportEndBeforeStart(ModelRow row)
    {
        var begun = Stints.FindAll(stint => stint.Start <= _today);
        var isKnownExit = begun.Exists(stint => stint.IsEndStated && stint.FirstDayOff == row.LastDay + 1);
        if (!isKnownExit && row.Status != "active")
        {
            Stop(Stints);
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
        Described = Stints.Find(stint => stint.Start == start) ?? Stints.Find(stint => !IsEarlier(stint));
        Stop(Stints.Where(stint => stint != Described && (stint.Start > Described?.Start || !IsEarlier(stint))));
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
            Stop([Described]);
        }

        Stints.Sort((a, b) => a.Start - b.Start);

        bool IsEarlier(ModelStint stint) => stint.Start <= _today && stint.IsOverOn(start + 1);
    }

    private void Stop(IEnumerable<ModelStint> stints)
    {
        foreach (var stint in stints.ToList())
        {
            if (stint.Start > _today)
            {
                Stints.Remove(stint);
            }
            else if (!stint.IsOverOn(_today))
            {
                stint.StopOn(_today);
            }
        }
    }
}
