using Dtr.Core.Accounts;
using Dtr.Provisioning.Accounts;
using Dtr.Storage.Accounts;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;

namespace Dtr.Provisioning.Delivery;

/// <summary>Reads subjects as the planner takes them.</summary>
internal static class SubjectReader
{
    /// <summary>Leaves out those that have announced no change.</summary>
    public static async Task<List<SubjectChanges>> ReadAsync(
        Session session,
        string target,
        IReadOnlyCollection<string> subjects
    )
    {
        var histories = await ChangeTable.OfAsync(
            session,
            subjects.Column(subject => new SubjectVersion(subject, Version: 0))
        );
        var links = await AccountTable.OfAsync(session, target, subjects);
        var standings = await StandingTable.OfAsync(session, target, subjects);
        var disowned = await DisownedTable.OfAsync(session, target, subjects);
        var delivered = await DeliveryTable.NewestAsync(session, target, [.. links.Keys.Except(standings.Keys)]);

        var read = new List<SubjectChanges>();
        foreach (var subject in subjects.Where(histories.Contains))
        {
            var changes = new SubjectChanges([.. histories[subject]])
            {
                Link = links.GetValueOrDefault(subject),
                Disowned = [.. disowned[subject]],
            };
            var standing = standings.GetValueOrDefault(subject)
                ?? StandingByEvidence(changes, delivered.GetValueOrDefault(subject));
            read.Add(changes with { Standing = standing });
        }

        return read;
    }

    // Format 1 kept no standings. But where it confirmed a change with access, it had seen the account enabled.
    private static Standing? StandingByEvidence(SubjectChanges changes, long delivered)
    {
        var wasEnabled = changes.All.Any(change => change.Version == delivered && change.State.Active);
        return wasEnabled
            ? new Standing(changes.Subject, delivered, DateTimeOffset.MinValue, AccountState.Enabled)
            {
                Account = changes.Link?.Account,
                EnabledVersion = delivered,
            }
            : null;
    }
}
