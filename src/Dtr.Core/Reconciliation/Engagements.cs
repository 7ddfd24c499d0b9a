using Dtr.Core.Records;

namespace Dtr.Core.Reconciliation;

/// <summary>What a fact did when its turn came.</summary>
internal enum Effect
{
    Applied,
    NotOpen,
    ExitWithoutHire,
    AlreadyEnded,
    NotHeld,
}

/// <summary>The transition function: a subject's engagements, as facts apply to them one by one.</summary>
internal sealed class Engagements
{
    private Dictionary<string, (Status Status, AttributeSet Attributes)> _byName = [];
    private List<string> _openLongestFirst = [];
    private HashSet<string>? _held;

    public State State { get; private set; } = State.Initial;

    /// <summary>When the last fact that altered <see cref="State"/> took effect.</summary>
    public DateTimeOffset ChangedAt { get; private set; }

    public int FactsApplied { get; private set; }

    public IReadOnlyList<string> Open => _openLongestFirst;

    public IReadOnlyCollection<string> Held => _held ?? [];

    public (Status Status, AttributeSet Attributes) this[string engagement] =>
        _byName.GetValueOrDefault(engagement, (Status.None, AttributeSet.Empty));

    public Engagements Copy()
    {
        var copy = (Engagements)MemberwiseClone();
        copy._byName = new(_byName);
        copy._openLongestFirst = [.. _openLongestFirst];
        copy._held = _held is null ? null : [.. _held];
        return copy;
    }

    public Effect Apply(FactRecord fact)
    {
        var effect = Transition(fact);
        var state = Summarise();
        if (state != State)
        {
            State = state;
            ChangedAt = fact.EffectiveAt;
        }

        FactsApplied++;
        return effect;
    }

    private Effect Transition(FactRecord fact)
    {
        var (status, attributes) = this[fact.Engagement];
        var isOpen = status is Status.Active or Status.Suspended;
        return fact.Operation switch
        {
            Operation.Hire or Operation.Rehire => Become(Status.Active),
            Operation.Update when isOpen => Become(status),
            Operation.Suspend when isOpen => Become(Status.Suspended),
            Operation.Resume when isOpen => Become(Status.Active),
            Operation.Terminate => Terminate(fact.Engagement),
            Operation.Hold => Hold(fact.Engagement),
            Operation.Release => _held?.Remove(fact.Engagement) == true ? Effect.Applied : Effect.NotHeld,
            _ => Effect.NotOpen,
        };

        Effect Become(Status next)
        {
            _byName[fact.Engagement] = (next, attributes.Merge(fact.Attributes));
            if (!isOpen)
            {
                _openLongestFirst.Add(fact.Engagement);
            }

            return Effect.Applied;
        }
    }

    private Effect Terminate(string engagement)
    {
        var everything = engagement == RecordRules.EveryEngagement;
        var effect = (everything ? State.Status : this[engagement].Status) switch
        {
            Status.None => Effect.ExitWithoutHire,
            Status.Terminated => Effect.AlreadyEnded,
            _ => Effect.Applied,
        };

        foreach (var name in everything ? [.. _openLongestFirst, engagement] : new[] { engagement })
        {
            _byName[name] = (Status.Terminated, this[name].Attributes);
            _openLongestFirst.Remove(name);
        }

        return effect;
    }

    private Effect Hold(string engagement)
    {
        (_held ??= []).Add(engagement);
        return Effect.Applied;
    }

    private State Summarise()
    {
        var held = _held?.Count > 0;
        foreach (var name in _openLongestFirst)
        {
            if (_byName[name] is (Status.Active, var attributes))
            {
                return new(Status.Active, held, attributes);
            }
        }

        return _openLongestFirst is [var suspended, ..]
            ? new(Status.Suspended, held, _byName[suspended].Attributes)
            : new(_byName.Count > 0 ? Status.Terminated : Status.None, held, State.Attributes);
    }
}
