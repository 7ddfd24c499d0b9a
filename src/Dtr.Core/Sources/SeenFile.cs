namespace Dtr.Core.Sources;

/// <summary>A fetched file that has been run to an outcome, or skipped as a repeat.</summary>
/// <param name="Sha256">Empty for a file that was too large to fetch.</param>
internal sealed record SeenFile(string Name, DateTimeOffset Time, string Sha256);
