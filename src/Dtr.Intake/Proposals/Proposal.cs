using Dtr.Intake.Mappings;

namespace Dtr.Intake.Proposals;

/// <summary>What can be told of an export from its content and the flags, and what is still to be asked.</summary>
internal sealed class Proposal(Mapping mapping)
{
    /// <summary>It is complete once there are no questions.</summary>
    public Mapping Mapping { get; set; } = mapping;

    public List<Question> Questions { get; } = [];

    public List<Observation> Understood { get; } = [];

    /// <summary>What DTR could not tell, but can do without.</summary>
    public List<string> Doubts { get; } = [];

    /// <summary>The values of a roster's status column, the most frequent first.</summary>
    public IReadOnlyList<ValueCount> Statuses { get; set; } = [];

    /// <summary>The headers of the columns that play no part, and are not stored.</summary>
    public IReadOnlyList<string> OtherHeaders { get; set; } = [];

    public void Observe(string topic, string text) => Understood.Add(new Observation(topic, text));
}

internal sealed record Observation(string Topic, string Text);

internal sealed record ValueCount(string Value, int Rows);
