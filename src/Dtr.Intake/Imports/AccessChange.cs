using Dtr.Core.Reconciliation;

namespace Dtr.Intake.Imports;

/// <summary>A time during which someone has access only with an import, or only without it.</summary>
internal sealed record AccessChange(string Subject, bool Gains, Period Period);
