namespace Dtr.Web.Console.Sessions;

/// <param name="Refusal">Why the token that was just tried is no good.</param>
public sealed record SignInModel(string Proof, string? Refusal);
