using System.Text.Json.Nodes;
using Akka.Actor;
using Dtr.Client.Accounts;
using Dtr.Core.Accounts;
using Dtr.Harness.Peers;
using Dtr.Harness.Processes;
using Dtr.Protocol.Subjects;
using Dtr.Tests.Support;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Tests.Release;

/// <summary>
/// What a release stored and sent must still be read. tests/golden/README.md says what the files hold.
/// </summary>
public class GoldenTests
{
    private static readonly string Folder = $"{Shell.Root}/tests/golden/1";

    [Fact]
    public void No_released_field_has_changed_its_number_or_type()
    {
        FileDescriptor[] files =
        [
            Wire.ModelReflection.Descriptor,
            Wire.RequestsReflection.Descriptor,
            Wire.ClusterReflection.Descriptor,
            Wire.ImportsReflection.Descriptor,
            Wire.TargetsReflection.Descriptor,
        ];
        var fields = files
            .SelectMany(file => file.MessageTypes)
            .SelectMany(message => message.Fields.InFieldNumberOrder())
            .Select(field =>
                $"{field.FullName} = {field.FieldNumber} {(field.IsRepeated ? "repeated " : "")}{(field.FieldType == FieldType.Message ? field.MessageType.Name : field.FieldType)}"
            );
        Assert.Empty(File.ReadLines($"{Folder}/fields.txt").Except(fields));
    }

    [Fact]
    public async Task Released_messages_are_read_and_answered_as_they_were()
    {
        using var scratch = new Scratch();
        File.Copy($"{Folder}/dtr.db", scratch["dtr.db"]);
        await using var node = await HostedNode.StartAsync(new() { DataFolder = scratch.Folder });
        var lines = File.ReadAllLines($"{Folder}/wire.txt");
        Assert.NotEmpty(lines);
        foreach (var line in lines.Select(line => line.Split(' ')))
        {
            var id = int.Parse(line[1]);
            var manifest = line[2];
            var bytes = Convert.FromHexString(line[3]);
            var message = node.System.Serialization.Deserialize(bytes, id, manifest);
            var written = node.System.Serialization.Serialize(message);
            Assert.Equal(bytes, manifest == "entry" ? written[EntryChecksum.PrefixBytes..] : written);
            if (line is [_, _, _, _, var reply])
            {
                var answer = await (await node.Node.RemotingHandler).Ask<Wire.Reply>(message);
                AssertHolds(
                    Json(answer),
                    Json((IMessage)node.System.Serialization.Deserialize(Convert.FromHexString(reply), id, "reply"))
                );
            }
        }

        static JsonNode Json(IMessage message) => JsonNode.Parse(JsonFormatter.Default.Format(message));
    }

    [Theory]
    [InlineData("dtr.db")]
    [InlineData("postgres.sql")]
    [Trait("Needs", "Processes")]
    public async Task A_database_of_format_1_opens_whole_fires_what_is_due_and_delivers_what_is_pending(string file)
    {
        using var scratch = new Scratch();
        using var scim = await ScimServer.StartAsync();
        await using var hook = await FaultyProxy.StartAsync();
        await using var postgres = file == "dtr.db" ? null : await PostgresServer.NewDatabaseAsync();
        File.Copy($"{Folder}/{file}", scratch[file]);
        await (postgres?.ExecuteAsync(await File.ReadAllTextAsync(scratch[file])) ?? Task.CompletedTask);
        var config = scratch.Write(
            "dtr.conf",
            $$"""
            dtr.targets.directory { type = scim, url = "{{scim.Url}}", token-file = "{{scratch.Write(
                "token",
                ScimServer.Token
            )}}", catch-up = off }
            dtr.targets.tickets { type = webhook, url = "{{hook.Url}}", secret-file = "{{scratch.Write(
                "secret",
                "whsec_c2VjcmV0"
            )}}" }
            """
        );
        await using var node = await HostedNode.StartAsync(
            new()
            {
                DataFolder = postgres is null ? scratch.Folder : null,
                Database = postgres?.Url,
                ConfigFile = config,
            }
        );

        Assert.Equal(ChangeCause.Timer, (await node.ChangeAsync("overdue", 2)).Cause);
        Assert.Equal(
            await File.ReadAllTextAsync($"{Folder}/export.jsonl"),
            (await node.DtrAsync("export", "--json", "--at", "2030-01-01")).Out
        );
        await Wait.UntilAsync(async () =>
            (await node.Client.GetTargetsAsync()).TrueForAll(target => target.Backlog == 0)
        );
        Assert.Equal(
            ["held 2", "overdue 1", "overdue 2", "pending 1"],
            hook.Requests.Select(request => JsonNode.Parse(request.Body)["data"])
                .Select(change => $"{change["subject"]} {change["version"]}")
                .Order()
        );
        Assert.True((bool)(await scim.UserAsync("pending"))["active"]);
        Assert.Equal(
            [DeliveryOutcome.Confirmed, DeliveryOutcome.Confirmed],
            (await node.Client.GetDeliveriesAsync("000123"))[0].Deliveries.Select(delivery => delivery.Outcome)
        );
        Assert.Equal(
            Enumerable.Range(1, 9).Select(cursor => $"{cursor}"),
            (await node.ChangesAsync()).Select(change => change.Cursor)
        );

        // A later import must know the facts that the released one made.
        var import = await node.DtrAsync(
            "import",
            $"{Folder}/roster.csv",
            "--source",
            "hr",
            "--time-zone",
            "UTC",
            "--end-date",
            "last-day",
            "--attribute",
            "department=Department"
        );
        Assert.Contains("Nothing differs", import.Succeeded().Out);
        (await node.DtrAsync("verify")).Succeeded();
    }

    // A later version may add fields.
    private static void AssertHolds(JsonNode actual, JsonNode released)
    {
        switch (released)
        {
            case JsonObject fields:
                Assert.All(fields, field => AssertHolds(actual[field.Key], field.Value));
                break;
            case JsonArray items:
                Assert.Equal(items.Count, actual.AsArray().Count);
                Assert.All(items.Index(), item => AssertHolds(actual[item.Index], item.Item));
                break;
            default:
                Assert.Equal(released.ToJsonString(), actual?.ToJsonString());
                break;
        }
    }
}
