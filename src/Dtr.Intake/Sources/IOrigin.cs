namespace Dtr.Intake.Sources;

/// <summary>Where a source's files come from.</summary>
internal interface IOrigin
{
    /// <summary>For people. It holds no secret.</summary>
    string Description { get; }

    /// <summary>For one look. It connects when it is first used.</summary>
    IOriginReader CreateReader(FetchLimits limits, TimeProvider clock);
}

/// <summary>A <see cref="DtrException"/> of these methods says what failed in full sentences, with no secret.</summary>
internal interface IOriginReader : IDisposable
{
    Task<List<ListedFile>> ListAsync(CancellationToken cancellation);

    /// <summary>Null if the file is gone, or is no longer as it was listed.</summary>
    Task<byte[]?> ReadAsync(ListedFile file, CancellationToken cancellation);
}
