using System.Text.Json.Nodes;
using Dtr.Client.Accounts;
using Dtr.Harness.Peers;
using Dtr.Harness.Processes;
using Dtr.Tests.Support;

namespace Dtr.Tests.Accounts;

[Trait("Needs", "Processes")]
public class ScimTests : TargetTest
{
    [Theory]
    [InlineData("patch")]
    [InlineData("put")]
    public async Task An_account_follows_its_subject_and_what_is_not_mapped_is_left_alone(string update)
    {
        var id = await Scim.AddAsync(
            """
            "userName":"ADA","nickName":"Addy","title":"Fellow","active":true,
            "emails":[{"type":"home","value":"a@home.example"}]
            """
        );
        await StartAsync(
            Directory($"update = {update}, match-by = userName, attributes {{ cost = \"enterprise:costCenter\" }}")
        );
        var hire = Hire()
            .With("userName", "ada")
            .With("givenName", "Ada")
            .With("email", "ada@work.example")
            .With("cost", "77");
        await DeliverAsync(hire);
        Assert.Equal($"{id} Addy Fellow Ada Sales 77 home work", Describe(await Scim.UserAsync("E1")));

        await DeliverAsync(
            Fact(Operation.Update, Day(1), "move")
                .With("department", "Legal")
                .With("email", null)
                .With("cost", null)
                .With("givenName", "Ava")
        );
        Assert.Equal($"{id} Addy Fellow Ava Legal  home", Describe(await Scim.UserAsync("E1")));

        await DeliverAsync(Fact(Operation.Update, Day(2), "last").With("department", "Gone"), Exit(Day(3)));
        Assert.False(await IsActiveAsync("E1"));
        Assert.Equal($"{id} Addy Fellow Ava Legal  home", Describe(await Scim.UserAsync("E1")));
        Assert.Equal("GET", Proxy.Requests.Last().Method);

        await DeliverAsync(Exit(Day(3)).Cancelled());
        Assert.True(await IsActiveAsync("E1"));
        Assert.Equal("confirmed confirmed confirmed confirmed", await OutcomesAsync("E1"));
        Assert.All(Writes, write => Assert.Equal(update, write.Method, ignoreCase: true));

        static string Describe(JsonNode user)
        {
            var emailTypes = user["emails"].AsArray().Select(email => email["type"]);
            JsonNode[] values =
            [
                user["id"],
                user["nickName"],
                user["title"],
                user["name"]?["givenName"],
                user[Enterprise]?["department"],
                user[Enterprise]?["costCenter"],
                .. emailTypes,
            ];
            return string.Join(' ', values.Select(value => $"{value}"));
        }
    }

    [Fact]
    public async Task Nobody_inactive_gets_an_account_and_one_that_exists_is_only_disabled()
    {
        var id = await Scim.AddAsync("""  "userName":"bo","active":true  """);
        await Scim.AddAsync("""  "userName":"cy","externalId":"successor","active":true  """);
        await Scim.AddAsync("""  "userName":"di","active":true  """);
        await StartAsync(Directory("match-by = userName"));
        await DeliverAsync(
            Hire("none"),
            Exit(Day(1), "none"),
            Hire("bo").With("userName", "bo"),
            Exit(Day(1), "bo"),
            Hire("successor").With("userName", "cy"),
            Hire("cy").With("userName", "cy"),
            Exit(Day(1), "cy"),
            Hire("di").With("userName", "di") with
            {
                EffectiveAt = InSeconds(9999),
            }
        );

        var write = Assert.Single(Writes, write => write.Body.Contains("active"));
        var operations = JsonNode.Parse(write.Body)["Operations"];
        Assert.Equal($"/Users/{id}", write.Path);
        Assert.Equal("""[{"op":"replace","path":"active","value":false}]""", operations.ToJsonString());
        Assert.Equal("no-account", await OutcomesAsync("none"));
        Assert.Equal("confirmed", await OutcomesAsync("bo"));
        Assert.Equal("no-account", await OutcomesAsync("cy"));
        Assert.Equal("", await OutcomesAsync("di"));
    }

    [Fact]
    public async Task A_PUT_that_meets_a_rate_limit_keeps_what_was_changed_during_the_wait()
    {
        await StartAsync(Directory("update = put"));
        await DeliverAsync(Hire());
        var id = (string)(await Scim.UserAsync("E1"))["id"];
        Proxy.Handle = async (request, forward) =>
        {
            if (request.Method != "PUT")
            {
                return await forward();
            }

            Proxy.Handle = FaultyProxy.Faithful;
            await Scim.SetActiveAsync(id, active: false);
            return new Reply(429, RetryAfter: 1);
        };

        await DeliverAsync(Fact(Operation.Update, Day(1), "move").With("title", "Clerk"));

        var user = await Scim.UserAsync("E1");
        Assert.Equal("Clerk", (string)user["title"]);
        Assert.False((bool)user["active"]);
    }

    [Fact]
    public async Task What_cannot_be_linked_is_listed_with_its_cause_and_blocks_nobody()
    {
        await Scim.AddAsync("""  "userName":"a1","displayName":"Twin"  """);
        await Scim.AddAsync("""  "userName":"a2","displayName":"Twin"  """);
        await Scim.AddAsync("""  "userName":"a3","displayName":"Owned","externalId":"X"  """);
        await Scim.AddAsync("""  "userName":"a4","displayName":"Shared"  """);
        await StartAsync(Directory("match-by = displayName"));
        await Node.SendAsync(
            Hire("twin").With("displayName", "Twin"),
            Hire("owned").With("displayName", "Owned"),
            Hire("clash").With("userName", "a1"),
            Hire("fine"),
            Hire("one").With("displayName", "Shared"),
            Hire("other").With("displayName", "Shared")
        );

        var status = await StatusAsync(target => target is { NeedsPerson: 5, Backlog: 5 });
        Assert.All(
            [
                "2 accounts have the displayName",
                "belongs to \"X\"",
                "\"a1\" is taken",
                "that of \"one\"",
                "that of \"other\"",
            ],
            cause => Assert.Single(status.Failures, failure => failure.Cause.Contains(cause))
        );
        Assert.True(await IsActiveAsync("fine"));
        Assert.Contains("\"twin\" needs a person", (await Node.DtrAsync("targets")).Succeeded().Out);
    }

    [Fact]
    public async Task A_contractor_s_conversion_sends_no_deactivation_and_a_scheduled_exit_does()
    {
        await StartAsync(Directory());
        var conversion = InSeconds(4);
        var contractStart = Hire() with { Engagement = "contract" };
        var contractEnd = Exit(conversion) with { Engagement = "contract" };
        var staffStart = Fact(Operation.Hire, conversion, "staff") with { Engagement = "staff" };
        await DeliverAsync(
            contractStart,
            contractEnd,
            staffStart.With("department", "Legal"),
            Hire("E2"),
            Exit(conversion, "E2")
        );
        await Wait.UntilAsync(async () =>
            await OutcomesAsync("E1") == "confirmed confirmed" && await OutcomesAsync("E2") == "confirmed confirmed"
        );

        var contractor = await Scim.UserAsync("E1");
        var leaver = await Scim.UserAsync("E2");
        var deactivation = Assert.Single(Writes, write => write.Body.Contains("false"));
        Assert.Equal($"/Users/{leaver["id"]}", deactivation.Path);
        Assert.Equal("Legal", (string)contractor[Enterprise]["department"]);
        Assert.Contains("directory confirmed", (await Node.DtrAsync("history", "E2")).Out);
    }

    [Fact]
    public async Task A_subject_s_text_stays_a_value_in_a_filter()
    {
        const string Subject = "x\" or userName pr or externalId eq \"\\&#";
        await StartAsync(Directory());
        await Node.SendAsync(Hire(Subject));
        await Wait.UntilAsync(() => !Proxy.Requests.IsEmpty);

        var path = Uri.UnescapeDataString(Proxy.Requests.First().Path);
        var operand = path["/Users?filter=externalId eq ".Length..];
        Assert.Equal(Subject, (string)JsonNode.Parse(operand));
    }

    [Fact]
    public async Task A_deactivation_that_is_ignored_is_not_confirmed_and_one_that_deletes_is()
    {
        await StartAsync(Directory());
        await DeliverAsync(Hire());
        Proxy.Handle = (request, forward) => request.Method == "PATCH" ? Task.FromResult(new Reply(204)) : forward();
        await Node.SendAsync(Exit(Day(1)));
        Assert.Contains("still active", (await StatusAsync(target => target.NeedsPerson == 1)).Failures[0].Cause);

        Proxy.Handle = async (request, forward) =>
        {
            if (request.Method != "PATCH")
            {
                return await forward();
            }

            await Scim.SendAsync(HttpMethod.Delete, request.Path["/Users".Length..]);
            return new Reply(204);
        };
        await Node.Client.RetryTargetAsync("directory");
        await DeliverAsync();
        await DeliverAsync(Fact(Operation.Rehire, Day(2), "rehire"));
        Assert.True(await IsActiveAsync("E1"));
        Assert.Equal("confirmed confirmed confirmed", await OutcomesAsync("E1"));
    }

    [Fact]
    public async Task A_leaver_is_matched_by_an_email_of_any_type()
    {
        var id = await Scim.AddAsync("""  "userName":"ada","active":true,"emails":[{"value":"ada@work.example"}]  """);
        await StartAsync(Directory("match-by = email"));
        await DeliverAsync(Hire().With("email", "ada@work.example"), Exit(Day(1)));
        Assert.False((bool)(await Scim.SendAsync(HttpMethod.Get, $"/{id}"))["active"]);
    }

    [Fact]
    public async Task A_leaver_s_account_whose_externalId_was_changed_needs_a_person()
    {
        await StartAsync(Directory());
        await DeliverAsync(Hire());
        const string reassigned = """
            {"schemas":["urn:ietf:params:scim:schemas:core:2.0:User"],
             "userName":"E1","externalId":"other","active":true}
            """;
        var user = await Scim.UserAsync("E1");
        await Scim.SendAsync(HttpMethod.Put, $"/{user["id"]}", reassigned);

        await Node.SendAsync(Exit(Day(1)));
        var status = await StatusAsync(target => target.NeedsPerson == 1);
        Assert.Contains("changed to \"other\"", status.Failures[0].Cause);
    }

    [Fact]
    public async Task A_sync_outlasts_a_rate_limit_and_does_not_trust_a_listing_that_skips_users()
    {
        await StartAsync(Directory());
        AnswerFirstRequestWith(new Reply(429, RetryAfter: 1));
        Assert.Null((await Node.Client.SyncAsync("directory", new())).Job.Failure);

        Proxy.Handle = (_, _) =>
            Task.FromResult(new Reply(200, """{"totalResults":2,"Resources":[{"id":"1"},{"id":"1"}]}"""));
        Assert.Contains("has 2 users but listed 1", (await Node.Client.SyncAsync("directory", new())).Job.Failure);
    }

    [Fact]
    public async Task A_node_with_the_old_url_delivers_nothing_once_another_has_registered_a_new_one()
    {
        await StartAsync(Directory());
        await Node.ExecuteAsync("UPDATE dtr_targets SET fingerprint = 'another server', catch_up = 1");
        await Node.SendAsync(Hire());
        await Wait.UntilAsync(() => Node.Awake == 0);
        Assert.Contains("another url", (await StatusAsync(target => target.Backlog == 1)).Paused);
        Assert.Empty(Proxy.Requests);
    }

    [Fact]
    public async Task A_wrong_address_is_not_taken_for_no_account()
    {
        await StartAsync(Directory().Replace(Proxy.Url, $"{Proxy.Url}/wrong"));
        await Node.SendAsync(Hire(), Exit(Day(1)));
        Assert.Contains("check its url", (await StatusAsync(target => target.Paused is not null)).Paused);
        Assert.Equal("waiting", await OutcomesAsync("E1"));
    }

    [Fact]
    public async Task An_OAuth_token_is_fetched_once_and_again_when_it_is_refused()
    {
        await using var issuer = await FaultyProxy.StartAsync();
        issuer.Handle = (_, _) =>
        {
            var token = issuer.Requests.Count == 1 ? "expired" : ScimServer.Token;
            return Task.FromResult(new Reply(200, $$"""{"access_token":"{{token}}"}"""));
        };
        var secretFile = Scratch.Write("secret", "s3cret\n");
        await StartAsync(
            $$"""
            dtr.targets.directory { type = scim, url = "{{Proxy.Url}}"
              oauth {
                token-url = "{{issuer.Url}}", client-id = dtr, client-secret-file = "{{secretFile}}", scope = users
              }
            }
            """
        );
        await DeliverAsync(Hires(5));

        Assert.Equal(2, issuer.Requests.Count);
        foreach (var request in issuer.Requests)
        {
            Assert.Equal("grant_type=client_credentials&scope=users", request.Body);
            Assert.Equal($"Basic {Convert.ToBase64String("dtr:s3cret"u8)}", request.Headers["authorization"]);
        }
    }

    [Theory]
    [InlineData("url = \"http://idp.example/scim\"", "allow-http")]
    [InlineData("token = hunter2", "must come from one of token-env")]
    [InlineData("url = hunter2@host", "is not valid HOCON near \"url\"")]
    [InlineData("match-by = shoeSize", "must be one of the mapped attributes")]
    [InlineData("attributes.pin = password", "a place that may be written")]
    [InlineData("attributes { a = title, b = title }", "and so does a")]
    [InlineData("type = ldap", "must be one of scim, webhook")]
    [InlineData("type = \"\"", "is missing. Give scim or webhook")]
    [InlineData("mach-by = userName", "mach-by is unknown")]
    public async Task A_wrong_setting_is_named(string setting, string message)
    {
        var refusal = await Assert.ThrowsAsync<DtrException>(() => StartAsync(Directory(setting)));
        Assert.Contains(message, refusal.Message);
        Assert.DoesNotContain("hunter2", refusal.Message);
    }

    [Fact]
    public async Task The_example_settings_are_valid()
    {
        string[] variables = ["SCIM_TOKEN", "MEET_SECRET", "HOOK_SECRET", "OLD_HOOK_SECRET"];
        var environment = variables.ToDictionary(name => name, _ => "whsec_c2VjcmV0");
        string[] flags = ["--data", Scratch["data"], "--config", $"{Shell.Root}/hocon/examples/targets.conf"];
        await using var node = await NodeProcess.Launch(flags, environment: environment).ReadyAsync();

        var targets = await node.DtrAsync("targets", "--json");
        Assert.Equal(["directory", "meetings", "tickets"], targets.Json.Select(target => (string)target["name"]));
    }
}
