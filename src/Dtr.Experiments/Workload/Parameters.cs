namespace Dtr.Experiments.Workload;

/// <summary>The workload. The constants are the paper's. The properties are not stated there, and were fitted on seeds 101 and 102.</summary>
internal sealed record Parameters
{
    public const double Termination = 0.55;
    public const double Rehire = 0.35;
    public const double Cancellation = 0.28;
    public const double Replay = 0.10;
    public const int MostUpdates = 4;
    public const int HorizonDays = 365;

    public static readonly Parameters Fitted = new();

    public double HireCorrection { get; init; } = 0.12;

    public double UpdateCorrection { get; init; } = 0.35;

    public double TerminationCorrection { get; init; } = 0.29;

    public double RehireCorrection { get; init; } = 0.21;

    /// <summary>Updates fall in the first this many days.</summary>
    public double LastUpdateDay { get; init; } = 360;

    /// <summary>Terminations fall between this day and 30 days before the horizon.</summary>
    public double FirstTerminationDay { get; init; } = 200;

    public double MostDaysToRehire { get; init; } = 30;

    public double MostDaysEnteredAhead { get; init; } = 60;

    public double MostDaysToCorrection { get; init; } = 60;

    public double MostDaysToCancellation { get; init; } = 100;

    /// <summary>A corrected termination was first entered up to this many days too early.</summary>
    public double MostDaysMovedLater { get; init; } = 18;

    /// <summary>Or up to this many days too late.</summary>
    public double MostDaysMovedEarlier { get; init; } = 7;

    /// <summary>A replay is delivered up to this many ranks after its original.</summary>
    public double ReplayRanks { get; init; } = 2;

    /// <summary>A disordered record moves up to this many ranks, either way.</summary>
    public double JitterRanks { get; init; } = 3.5;
}
