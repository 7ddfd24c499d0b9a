namespace Dtr.Benchmarks;

/// <summary>Exits at even intervals, for subjects whose ids are 0, 1, 2 and so on.</summary>
internal sealed record ExitSchedule(DateTimeOffset First, TimeSpan Apart)
{
    public DateTimeOffset DueAt(int subject) => First + (subject * Apart);

    public double MillisecondsLate(string subject, DateTimeOffset now) =>
        (now - DueAt(int.Parse(subject))).TotalMilliseconds;
}
