namespace Dtr.Web.Console.Charts;

/// <summary>A record and its place in the order of arrival, by which links find its row in the table.</summary>
public sealed record NumberedRecord(int Number, ExplainedRecord Item)
{
    public FactRecord Record => Item.Record;

    public bool IsWinner => Item.SupersededBy is null;

    /// <summary>It does not count, and is drawn as an outline below those that do.</summary>
    public bool IsGhost => Item.Verdict is Verdict.Superseded or Verdict.Cancelled;
}
