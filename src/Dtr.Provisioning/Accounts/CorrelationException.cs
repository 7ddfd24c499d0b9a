namespace Dtr.Provisioning.Accounts;

/// <summary>
/// It is unclear which account is a subject's, and a person must decide.
/// The message may hold attribute values, so it is stored and never logged.
/// </summary>
internal sealed class CorrelationException(string message) : Exception(message);
