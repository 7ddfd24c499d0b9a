using Akka.Actor.Setup;
using Dtr.Actors.Health;
using Dtr.Storage.Databases;

namespace Dtr.Actors.Journal;

/// <summary>What the journal needs of its node. Akka builds a journal from HOCON, so it cannot be passed in.</summary>
internal sealed class JournalSetup(Database database, NodeHealth health) : Setup
{
    public Database Database => database;

    public NodeHealth Health => health;
}
