using Akka.Actor;

namespace Dtr.Actors.Membership;

/// <summary>The node has been shut down because an older cluster uses its database.</summary>
internal sealed class NodeRefused(string why) : CoordinatedShutdown.Reason
{
    public string Why => why;

    public override int ExitCode => 2;
}
