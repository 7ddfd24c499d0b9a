using Dtr.Core.Accounts;

namespace Dtr.Provisioning.Accounts;

/// <summary>What a comparison of subjects with a target's accounts has found so far.</summary>
internal sealed class DriftReport
{
    private readonly List<Drift> _drift = [];
    private readonly List<ComparedSubject> _subjects = [];

    public IReadOnlyList<Drift> Drift => _drift;

    public IReadOnlyList<ComparedSubject> Subjects => _subjects;

    /// <summary>Subjects whose account is active now.</summary>
    public int ActiveAccounts { get; private set; }

    public int Deactivations => _drift.Count(drift => drift.Action == DriftAction.Deactivate);

    public int Reactivations => _drift.Count(drift => drift.Action == DriftAction.Reactivate);

    /// <param name="account">The subject's account, if it has one.</param>
    /// <param name="drift">Null if all is as it should be.</param>
    public void Add(Change newest, Account? account, Drift? drift)
    {
        // Every subject is kept until the end, and the outbox has no use for their attributes.
        var bareState = new State(newest.State.Status, newest.State.Held, AttributeSet.Empty);
        _subjects.Add(new ComparedSubject(newest with { State = bareState }, HasDrift: drift is not null));

        if (account is { Active: true })
        {
            ActiveAccounts++;
        }

        if (drift is not null)
        {
            _drift.Add(drift);
        }
    }
}

/// <param name="Newest">The subject's newest change, without its attributes.</param>
internal readonly record struct ComparedSubject(Change Newest, bool HasDrift);
