namespace Dtr.Intake.Records;

/// <summary>A record from a file, or why what stood there is none.</summary>
internal readonly record struct ReadRecord(Place Place, FactRecord? Record, Problem? Problem)
{
    public static ReadRecord Accepted(Place place, FactRecord record) => new(place, record, Problem: null);

    public static ReadRecord Rejected(Place place, Problem problem) => new(place, Record: null, problem);
}
