namespace Dtr.Web.Access;

/// <summary>What a route asks of its caller. Every route names one.</summary>
internal enum Permission
{
    /// <summary>Anyone, under any host name, as a load balancer's check comes.</summary>
    HealthCheck,

    /// <summary>Anyone who may reach the node, with or without a token.</summary>
    None,
    Read,
    Submit,
    Operate,
}
