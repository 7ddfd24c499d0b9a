using Dtr.Core.Reconciliation;
using Dtr.Core.Records;

namespace Dtr.Core.Explanations;

/// <summary>Facts that the rule handles, but that usually mean a mistake at the source.</summary>
internal static class Suspicions
{
    public static ILookup<FactRecord, string> All(Timeline timeline, Dictionary<FactRecord, Effect> effects)
    {
        var strays = StrayExits(timeline);
        var found = strays.Select(stray => (Fact: stray.Key, Warning: stray.Value)).ToList();
        foreach (var (fact, effect) in effects)
        {
            if (effect == Effect.NotOpen && fact.Operation == Operation.Update)
            {
                found.Add((fact, "an update outside any engagement: is a hire missing, or a date wrong?"));
            }
            else if (effect == Effect.ExitWithoutHire && !strays.ContainsKey(fact))
            {
                found.Add((fact, "an exit with no hire before it"));
            }
        }

        found.AddRange(OrderedBySequenceAlone(effects.Keys));
        return found.ToLookup(item => item.Fact, item => item.Warning);
    }

    /// <summary>Exits that close nothing while another engagement stays open: a leaver may have kept access.</summary>
    public static Dictionary<FactRecord, string> StrayExits(Timeline timeline)
    {
        var strays = new Dictionary<FactRecord, string>();
        var engagements = new Engagements();
        var facts = timeline.Facts;
        var idle = new List<FactRecord>();
        for (var i = 0; i < facts.Length; i++)
        {
            if (engagements.Apply(facts[i]) is Effect.ExitWithoutHire or Effect.AlreadyEnded)
            {
                idle.Add(facts[i]);
            }

            if (idle.Count > 0 && (i + 1 == facts.Length || facts[i + 1].EffectiveAt > facts[i].EffectiveAt))
            {
                foreach (var exit in idle)
                {
                    if (engagements.Open.FirstOrDefault(name => name != exit.Engagement) is { } open)
                    {
                        strays[exit] =
                            $"this exit closes nothing, and {Name(open)} stays open: "
                            + "check its engagement, or use \"*\" to end them all";
                    }
                }

                idle.Clear();
            }
        }

        return strays;
    }

    public static string Name(string engagement) =>
        engagement switch
        {
            "" => "the default engagement",
            RecordRules.EveryEngagement => "every engagement",
            _ => $"engagement \"{engagement}\"",
        };

    private static IEnumerable<(FactRecord, string)> OrderedBySequenceAlone(IEnumerable<FactRecord> facts) =>
        from fact in facts
        group fact by (fact.EffectiveAt, fact.EffectiveSequence) into tie
        let starts = tie.Where(fact => fact.Operation is Operation.Hire or Operation.Rehire).ToList()
        from exit in tie
        where exit.Operation == Operation.Terminate
        let start = starts.Find(start =>
            exit.Engagement == start.Engagement || exit.Engagement == RecordRules.EveryEngagement
        )
        where start is not null
        let last = RecordOrder.ByApplication(exit, start) > 0 ? "exit" : "start"
        let judge = exit.Sequence == start.Sequence ? "fact id" : "sequence"
        from fact in new[] { exit, start }
        select (
            fact,
            $"an exit and a start share this instant, and only the {judge} puts the {last} last: "
                + "set effectiveSequence to be sure"
        );
}
