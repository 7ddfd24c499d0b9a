namespace Dtr.Intake.Imports;

/// <summary>The steps of an import that can take long.</summary>
internal enum ImportStep
{
    Reading,

    /// <summary>It counts subjects.</summary>
    Comparing,

    /// <summary>It counts records.</summary>
    Storing,
}

/// <summary>Called back for each long step, so that the caller can show it for as long as it runs.</summary>
internal interface IImportProgress
{
    /// <summary>Runs the work, and returns its result.</summary>
    /// <param name="total">Null if unknown.</param>
    /// <param name="work">Gets the action with which to report how many more are done, from any thread.</param>
    Task<T> TrackAsync<T>(ImportStep step, long? total, Func<Action<int>, Task<T>> work);
}

/// <summary>For an import that nobody watches.</summary>
internal sealed class NoImportProgress : IImportProgress
{
    public Task<T> TrackAsync<T>(ImportStep step, long? total, Func<Action<int>, Task<T>> work) => work(_ => { });
}
