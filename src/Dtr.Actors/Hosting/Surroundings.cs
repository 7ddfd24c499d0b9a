namespace Dtr.Actors;

/// <summary>What the actors of one node share.</summary>
internal sealed record Surroundings(
    NodeSettings Settings,
    TimeProvider Clock,
    Vitals Vitals,
    NodeMetrics Metrics,
    string JournalPluginId = GroupingJournal.PluginId
);
