using Dtr.Experiments.Workload;

namespace Dtr.Experiments.Studies;

/// <summary>
/// The figures of P. Ubbala, "Deterministic Temporal Reconciliation for Effective-Dated Identity Lifecycle Events",
/// 2026, arXiv:2609.14017.
/// </summary>
internal static class Paper
{
    /// <summary>Delivered in all.</summary>
    public const long Records = 1_585_589;

    // Records for each identity.
    public const double Delivered = 6.34;
    public const double Applied = 4.28;

    /// <summary>Table III: the percentage of exact final states, by level of disorder.</summary>
    public static readonly SortedDictionary<double, ByMethod<double>> Accuracy = new()
    {
        [0] = new(74.684, 98.666, 76.606, 100),
        [0.10] = new(67.718, 95.928, 76.860, 100),
        [0.25] = new(58.454, 92.500, 76.780, 100),
        [0.50] = new(47.770, 87.950, 76.534, 100),
        [0.75] = new(42.350, 85.378, 76.608, 100),
    };

    // Both at 75% disorder.
    public static readonly ByMethod<double> FalseActive = new(3.814, 0, 0.060, 0);
    public static readonly ByMethod<double> FalseInactive = new(8.774, 3.614, 1.120, 0);

    /// <summary>Table IV.</summary>
    public static readonly ByMethod<Sensitivity> Sensitivity = new(
        Arrival: new Sensitivity(99.0, 4.7965, 1.0),
        Effective: new Sensitivity(38.7, 1.4525, 61.3),
        Transaction: new Sensitivity(0, 1, 75.7),
        Dtr: new Sensitivity(0, 1, 100)
    );
}
