using Dtr.Core.Imports;

namespace Dtr.Intake.Imports;

/// <summary>Counts people by what a plan does to them, whichever rows and facts bring it about.</summary>
internal sealed class PlanEffects
{
    private const int ExamplesPerAttribute = 3;

    private readonly SortedDictionary<string, AttributeChanges> _attributes = new(StringComparer.Ordinal);

    /// <summary>They have access, and it ends or is shortened.</summary>
    public int Shortened { get; private set; }

    /// <summary>They were to get access, and now are not.</summary>
    public int CancelledJoiners { get; private set; }

    /// <summary>They get access because its end is taken back, and not through a new start after it.</summary>
    public int Revived { get; private set; }

    public int Rehired { get; private set; }

    /// <summary>They get access, and the source has never given them any.</summary>
    public int Newcomers { get; private set; }

    /// <summary>They keep access, and lose an attribute.</summary>
    public int Cleared { get; private set; }

    public IReadOnlyList<AttributeChanges> Attributes => [.. _attributes.Values];

    public void Add(PersonChange change)
    {
        Shortened += change.IsShortened ? 1 : 0;
        CancelledJoiners += change.IsCancelledJoiner ? 1 : 0;
        switch (change.Gain)
        {
            case GainKind.Revival:
                Revived++;
                break;
            case GainKind.Rehire:
                Rehired++;
                break;
            case GainKind.Newcomer:
                Newcomers++;
                break;
        }

        var isCleared = false;
        foreach (var (name, example) in change.ChangedAttributes())
        {
            AddAttribute(name, example);
            isCleared |= example.To is null;
        }

        Cleared += isCleared ? 1 : 0;
    }

    private void AddAttribute(string name, AttributeExample example)
    {
        var changes = _attributes.GetValueOrDefault(name) ?? new AttributeChanges(name, Changed: 0, Emptied: 0, []);
        _attributes[name] = changes with
        {
            Changed = changes.Changed + 1,
            Emptied = changes.Emptied + (example.To is null ? 1 : 0),
            Examples =
                changes.Examples.Count < ExamplesPerAttribute ? [.. changes.Examples, example] : changes.Examples,
        };
    }
}
