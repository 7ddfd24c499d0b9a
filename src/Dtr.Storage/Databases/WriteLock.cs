namespace Dtr.Storage.Databases;

/// <summary>
/// Writers that take the same lock run one at a time, across all nodes, which must agree on the numbers.
/// </summary>
internal enum WriteLock
{
    None = 0,
    Schema = 1,
    Projection = 2,
    Membership = 3,
    Delivery = 4,
    Imports = 5,
}
