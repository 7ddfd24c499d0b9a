namespace Dtr.Cli.Operations;

/// <summary>What <c>dtr serve --json</c> prints once it takes records: its remoting and HTTP addresses.</summary>
internal sealed record ReadyAnnouncement(string Node, string Http);
