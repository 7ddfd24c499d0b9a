namespace Dtr.Web.Console.Errors;

public sealed record ErrorModel(string Title, string Detail);
