namespace Dtr.Experiments.Workload;

/// <summary>One figure for each method.</summary>
internal sealed record ByMethod<T>(T Arrival, T Effective, T Transaction, T Dtr)
{
    public T this[Method method] =>
        method switch
        {
            Method.Arrival => Arrival,
            Method.Effective => Effective,
            Method.Transaction => Transaction,
            Method.Dtr => Dtr,
            _ => throw new ArgumentOutOfRangeException(nameof(method)),
        };

    public ByMethod<TResult> Select<TResult>(Func<T, TResult> figure) => Methods.Each(method => figure(this[method]));
}
