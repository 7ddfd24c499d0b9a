using Dtr.Core.Subjects;

namespace Dtr.Experiments.Workload;

/// <summary>
/// The methods of the paper's Table II: three baselines, named after the order they apply records in, and DTR.
/// </summary>
internal enum Method
{
    Arrival,
    Effective,
    Transaction,
    Dtr,
}

internal static class Methods
{
    public static readonly Method[] All = Enum.GetValues<Method>();

    /// <summary>Works out a figure for each method.</summary>
    public static ByMethod<T> Each<T>(Func<Method, T> figure) =>
        new(figure(Method.Arrival), figure(Method.Effective), figure(Method.Transaction), figure(Method.Dtr));

    public static string Name(this Method method) => method == Method.Dtr ? "DTR" : method.ToString();

    /// <summary>The state that the method ends in.</summary>
    public static CompactState Run(this Method method, IEnumerable<FactRecord> delivered) =>
        method switch
        {
            Method.Arrival => ApplyEach(delivered),

            // OrderBy is stable, so ties are broken by arrival.
            Method.Effective => ApplyEach(delivered.OrderBy(record => record.EffectiveAt)),
            Method.Transaction => ApplyEach(delivered.OrderBy(record => (record.ModifiedAt, record.Sequence))),
            Method.Dtr => Reconcile(delivered),
            _ => throw new ArgumentOutOfRangeException(nameof(method)),
        };

    // Every physical record is applied. Only terminations are ever cancelled, and the inverse of one is to reactivate.
    private static CompactState ApplyEach(IEnumerable<FactRecord> records)
    {
        var state = CompactState.Initial;
        foreach (var record in records)
        {
            if (record.State == RecordState.Canceled)
            {
                state = state with { Active = true };
            }
            else
            {
                state = state.After(record.Operation, record.Attributes[CompactState.Attribute]);
            }
        }

        return state;
    }

    // The production core, fed one record at a time as a subject's actor would be.
    private static CompactState Reconcile(IEnumerable<FactRecord> delivered)
    {
        var subject = new Subject("");
        foreach (var (index, record) in delivered.Index())
        {
            var submission = new Submission(Id: index + 1, By: "", [record]);
            var decision = subject.Decide(submission, DateTimeOffset.MaxValue);
            if (decision.Entry is not null)
            {
                subject.Apply(decision.Entry);
            }
        }

        return CompactState.Of(subject.Announced);
    }
}
