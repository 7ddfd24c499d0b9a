using Dtr.Provisioning.Delivery;
using Dtr.Storage.Accounts;
using Dtr.Storage.Databases;

namespace Dtr.Provisioning.Settings;

/// <summary>The settings of one kind of target. They answer all that the rest of DTR asks about that kind.</summary>
internal interface IConnectorSettings
{
    /// <summary>
    /// A target with accounts needs only each subject's newest state, and its connector is an
    /// <see cref="IAccountConnector"/>. Any other target gets every change, in order.
    /// </summary>
    bool HasAccounts { get; }

    /// <summary>How a new target stands towards the subjects that were there before it.</summary>
    CatchUp FirstCatchUp { get; }

    IConnector CreateConnector(TargetSettings target, Database database, TimeProvider clock);
}
