using Dtr.Client;
using Dtr.Core;

await using var client = new DtrClient(new DtrClientOptions { Nodes = [args[0]], Name = "hr-feed" });

var hire = new FactRecord
{
    Subject = "E3001",
    FactId = "hire",
    EventId = "ev-1",
    Operation = Operation.Hire,
    EffectiveAt = new DateTimeOffset(2024, 1, 8, 0, 0, 0, TimeSpan.Zero),
    ModifiedAt = new DateTimeOffset(2023, 12, 1, 9, 30, 0, TimeSpan.Zero),
    Attributes = AttributeSet.Of(("department", "Sales")),
};

var receipt = await client.SubmitAsync([hire]);
var state = await client.GetStateAsync("E3001");
Console.WriteLine($"{receipt.Results[0].Outcome}: active is {state?.Active}, in {state?.Attributes["department"]}");

await foreach (var change in client.GetChangesAsync(subject: "E3001"))
{
    Console.WriteLine($"Version {change.Version}: {change.Type}");
}
