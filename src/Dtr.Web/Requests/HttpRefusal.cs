namespace Dtr.Web.Requests;

/// <summary>Ends a request with this status, and the message as its detail.</summary>
internal sealed class HttpRefusal(int status, string message) : DtrException(message)
{
    public int Status => status;
}
