namespace Dtr.Tests.Support;

/// <summary>
/// Tests of clusters run one at a time. A node that is starved of CPU for seconds is rightly taken for dead.
/// </summary>
[CollectionDefinition(Name, DisableParallelization = true)]
public sealed class Alone
{
    public const string Name = "Alone";
}
