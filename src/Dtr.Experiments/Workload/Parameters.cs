namespace Dtr.Experiments.Workload;

/// <summary>
/// The workload. The constants are the paper's. The properties are not stated there, and were fitted on seeds 101 and
/// 102.
/// </summary>
internal sealed record Parameters
{
    /// <summary>The chance that an identity has a termination.</summary>
    public const double Termination = 0.55;

    /// <summary>The chance that a termination is followed by a rehire.</summary>
    public const double Rehire = 0.35;

    /// <summary>The chance that a termination is cancelled.</summary>
    public const double Cancellation = 0.28;

    /// <summary>The chance that a record is delivered twice.</summary>
    public const double Replay = 0.10;

    public const int MostUpdates = 4;
    public const int HorizonDays = 365;

    public static readonly Parameters Fitted = new();

    // The chance that a fact of each kind is first entered wrongly, and corrected later.
    public double HireCorrection { get; } = 0.12;

    public double UpdateCorrection { get; } = 0.35;

    public double TerminationCorrection { get; } = 0.29;

    public double RehireCorrection { get; } = 0.21;

    /// <summary>Updates fall in the first this many days.</summary>
    public double LastUpdateDay { get; } = 360;

    /// <summary>Terminations fall between this day and 30 days before the horizon.</summary>
    public double FirstTerminationDay { get; } = 200;

    public double MostDaysToRehire { get; } = 30;

    public double MostDaysEnteredAhead { get; } = 60;

    public double MostDaysToCorrection { get; } = 60;

    public double MostDaysToCancellation { get; } = 100;

    /// <summary>A corrected termination was first entered up to this many days too early.</summary>
    public double MostDaysMovedLater { get; } = 18;

    /// <summary>Or up to this many days too late.</summary>
    public double MostDaysMovedEarlier { get; } = 7;

    /// <summary>A replay is delivered up to this many ranks after its original.</summary>
    public double ReplayRanks { get; } = 2;

    /// <summary>A disordered record moves up to this many ranks, either way.</summary>
    public double JitterRanks { get; } = 3.5;
}
