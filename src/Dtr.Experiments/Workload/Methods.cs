using Dtr.Core.Subjects;

namespace Dtr.Experiments.Workload;

/// <summary>One figure for each method of the paper's Table II.</summary>
internal sealed record ByMethod<T>(T Arrival, T Effective, T Transaction, T Dtr)
{
    public T[] ToArray() => [Arrival, Effective, Transaction, Dtr];
}

internal delegate Account Method(IEnumerable<FactRecord> delivered);

internal static class Methods
{
    public static readonly string[] Names = ["Arrival", "Effective", "Transaction", "DTR"];

    // OrderBy is stable, so Effective breaks ties by arrival.
    public static readonly Method[] All =
    [
        Imperative,
        delivered => Imperative(delivered.OrderBy(record => record.EffectiveAt)),
        delivered => Imperative(delivered.OrderBy(record => (record.ModifiedAt, record.Sequence))),
        Dtr,
    ];

    /// <summary>Works out a figure for each method, given its index in <see cref="All"/>.</summary>
    public static ByMethod<T> Each<T>(Func<int, T> figure) => new(figure(0), figure(1), figure(2), figure(3));

    /// <summary>The production core, fed one record at a time as a subject's actor would be.</summary>
    public static Account Dtr(IEnumerable<FactRecord> delivered)
    {
        var (subject, submissions) = (new Subject(""), 0);
        foreach (var record in delivered)
        {
            if (subject.Decide(new(++submissions, "", [record]), DateTimeOffset.MaxValue).Entry is { } entry)
            {
                subject.Apply(entry);
            }
        }

        return Account.Of(subject.Announced);
    }

    // Every physical record is applied. Only terminations are ever cancelled, and the inverse of one is to reactivate.
    private static Account Imperative(IEnumerable<FactRecord> records) =>
        records.Aggregate(default(Account), (account, record) =>
            record.State == RecordState.Canceled
                ? account with
                {
                    Active = true,
                }
                : account.After(record.Operation, record.Attributes[Account.Attribute])
        );
}
