namespace Dtr.Harness.Checking;

/// <summary>A change that ended a subject's last engagement.</summary>
/// <param name="OwedSince">The later of its due time and the first sending of the record that brought it about.</param>
internal sealed record FiredExit(DateTimeOffset OwedSince, DateTimeOffset FiredAt)
{
    /// <summary>An exit fires within this time, or some health signal says that it does not.</summary>
    public static readonly TimeSpan Promised = TimeSpan.FromSeconds(30);

    public TimeSpan Lateness => FiredAt - OwedSince;

    public bool IsLate => Lateness > Promised;

    public static IEnumerable<FiredExit> AllOf(SubjectEvidence subject)
    {
        var status = Status.None;
        var lastExit = DateTimeOffset.MinValue;
        foreach (var (index, row) in subject.Journal.Index())
        {
            var next = subject.ChangeAt(index)?.State.Status ?? status;
            if (next == Status.Terminated && status != Status.Terminated)
            {
                yield return new FiredExit(FindOwedSince(subject, lastExit, row.WrittenAt), row.WrittenAt);
                lastExit = row.WrittenAt;
            }

            status = next;
        }
    }

    // What brought an exit about may be a correction or a cancellation. So this goes back through each moment at which
    // a record was sent or fell due, for as long as the records sent by then make the subject a leaver.
    private static DateTimeOffset FindOwedSince(
        SubjectEvidence subject,
        DateTimeOffset lastExit,
        DateTimeOffset firedAt
    )
    {
        var sentAt = subject.Run.FirstSentAt;
        var moments = subject
            .Sent.SelectMany(record => new[] { record.EffectiveAt, sentAt[record] })
            .Where(moment => moment > lastExit && moment <= firedAt)
            .OrderDescending();
        return moments.TakeWhile(IsLeaverAt).LastOrDefault(firedAt);

        bool IsLeaverAt(DateTimeOffset moment)
        {
            var sentByThen = subject.Sent.Where(record => sentAt[record] <= moment);
            return BatchRule.StatusAt(sentByThen, moment) == Status.Terminated;
        }
    }
}
