namespace Dtr.Core;

/// <summary>A fault that the caller can mend. The message says where, what and the way out.</summary>
public class DtrException(string message, Exception? innerException = null) : Exception(message, innerException);
