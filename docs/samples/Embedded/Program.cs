using Akka.Hosting;
using Dtr.Actors;
using Dtr.Core;
using Microsoft.Extensions.Hosting;

await using var node = await DtrNode.OpenAsync(new DtrNodeOptions { DataFolder = args[0], Listen = "127.0.0.1:0" });

var builder = Host.CreateApplicationBuilder();
builder.Services.AddAkka(DtrNode.SystemName, akka => akka.WithDtr(node));
using var host = builder.Build();
await host.StartAsync();

// node.Client is a DtrClient that needs no network.
var now = DateTimeOffset.UtcNow;
var hire = new FactRecord
{
    Subject = "E1",
    FactId = "hire",
    EventId = "ev-1",
    Operation = Operation.Hire,
    EffectiveAt = now.AddSeconds(3),
    ModifiedAt = now,
};
await node.Client.SubmitAsync([hire]);

var change = await node.Client.GetChangesAsync(follow: true).FirstAsync();
Console.WriteLine($"{change.Subject} was {change.Type}");
await host.StopAsync();
