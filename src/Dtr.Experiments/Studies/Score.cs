using Dtr.Experiments.Workload;

namespace Dtr.Experiments.Studies;

/// <summary>The state that a method found for one identity, beside the true one.</summary>
internal readonly record struct Finding(CompactState Found, CompactState Truth)
{
    public bool IsExact => Found == Truth;

    public bool IsFalseActive => Found.Active && !Truth.Active;

    public bool IsFalseInactive => !Found.Active && Truth.Active;
}

/// <summary>Percentages of identities.</summary>
internal sealed record Score(double Exact, double FalseActive, double FalseInactive)
{
    /// <summary>Runs a method on each identity's delivered records, and compares with the hidden truth.</summary>
    public static Score Of(Method method, IEnumerable<Identity> identities)
    {
        var findings = identities
            .Select(identity => new Finding(method.Run(identity.Delivered), identity.History.Truth))
            .ToList();
        return new Score(
            Percent(findings.Count(finding => finding.IsExact), findings.Count),
            Percent(findings.Count(finding => finding.IsFalseActive), findings.Count),
            Percent(findings.Count(finding => finding.IsFalseInactive), findings.Count)
        );
    }

    public static double Percent(long count, long total) => 100.0 * count / total;
}
