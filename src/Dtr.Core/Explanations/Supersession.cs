namespace Dtr.Core.Explanations;

/// <summary>The first step of the order of freshness at which a winner beats another record of its fact.</summary>
internal enum Advantage
{
    ModifiedLater,
    HigherSequence,
    HigherRevision,
    GreaterEventId,
    Content,
}

/// <summary>Why a record lost to its fact's winner.</summary>
internal sealed record Supersession(string WinnerEventId, Advantage Advantage)
{
    public static Supersession Of(FactRecord loser, FactRecord winner) =>
        new(winner.EventId, AdvantageOf(winner, loser));

    /// <summary>The words that follow "superseded" or "cancelled".</summary>
    public string Describe()
    {
        var advantage = Advantage switch
        {
            Advantage.ModifiedLater => "was modified later",
            Advantage.HigherSequence => "has the higher sequence",
            Advantage.HigherRevision => "has the higher revision",
            Advantage.GreaterEventId => "ties with it but has the greater event id",
            _ => "ties with it and wins the fixed comparison of content",
        };
        return $"by {WinnerEventId}, which {advantage}";
    }

    private static Advantage AdvantageOf(FactRecord winner, FactRecord loser)
    {
        if (winner.ModifiedAt != loser.ModifiedAt)
        {
            return Advantage.ModifiedLater;
        }

        if (winner.Sequence != loser.Sequence)
        {
            return Advantage.HigherSequence;
        }

        if (winner.Revision != loser.Revision)
        {
            return Advantage.HigherRevision;
        }

        return winner.EventId != loser.EventId ? Advantage.GreaterEventId : Advantage.Content;
    }
}
