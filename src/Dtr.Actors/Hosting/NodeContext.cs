using Dtr.Actors.Health;
using Dtr.Actors.Journal;

namespace Dtr.Actors.Hosting;

/// <summary>What the actors of one node share.</summary>
internal sealed record NodeContext(
    NodeSettings Settings,
    TimeProvider Clock,
    NodeHealth Health,
    NodeMetrics Metrics,
    string JournalPluginId = GroupingJournal.PluginId
);
