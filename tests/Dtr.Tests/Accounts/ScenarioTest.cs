using Dtr.Actors.Hosting;
using Dtr.Client.Accounts;
using Dtr.Core.Accounts;
using Dtr.Core.Formats;
using Dtr.Harness.Peers;
using Dtr.Harness.Processes;

namespace Dtr.Tests.Accounts;

/// <summary>The target is a <see cref="DialectServer"/>. Facts take effect in the order in which they are made.</summary>
public abstract class ScenarioTest : DeliveringNodeTest
{
    protected const string MatchByName = "match-by = userName";

    private int _facts;

    protected DialectServer Server { get; private set; }

    protected DialectUsers Users => Server.Users;

    protected override int PatienceSeconds => 15;

    protected override string TargetUrl => Server.Url;

    private protected NodeFeatures Features => Node.Node.Features;

    public override async Task DisposeAsync()
    {
        await base.DisposeAsync();
        await Server.DisposeAsync();
    }

    protected static string[] Subjects(int count, string prefix = "E") =>
        [.. Enumerable.Range(0, count).Select(number => $"{prefix}{number:000}")];

    /// <summary>Starts the server, and a node that has it as its target.</summary>
    protected async Task BeginAsync(string settings = "", Dialect dialect = Dialect.Plain)
    {
        Server = await DialectServer.StartAsync(dialect);
        await StartAsync(Directory(settings));
    }

    protected async Task BeginWithoutTargetAsync(Dialect dialect = Dialect.Plain)
    {
        Server = await DialectServer.StartAsync(dialect);
        await StartAsync("");
    }

    protected FactRecord Joins(string subject) => Next(Operation.Hire, subject);

    protected FactRecord Joins(string subject, string userName) => Joins(subject).With("userName", userName);

    protected FactRecord Moves(string subject) => Next(Operation.Update, subject);

    protected FactRecord Leaves(string subject) => Next(Operation.Terminate, subject);

    /// <summary>So many people with access, each linked to an account that was there before.</summary>
    protected async Task<string[]> EmployAsync(int count)
    {
        var people = Subjects(count);
        AddAccounts(people);
        await DeliverAsync([.. people.Select(Joins)]);
        return people;
    }

    protected void AddAccounts(IEnumerable<string> subjects)
    {
        foreach (var subject in subjects)
        {
            Users.Add(subject, externalId: subject);
        }
    }

    /// <summary>Waits until so many changes have been tried, and wait for an operator's sync.</summary>
    protected Task WithheldAsync(int count)
    {
        var sql = $"SELECT count(*) FROM dtr_outbox WHERE retry_at = {DateTimeOffset.MaxValue.UtcTicks}";
        return Wait.UntilAsync(async () => await Node.NumberAsync(sql) == count, PatienceSeconds, $"{count} withheld");
    }

    /// <summary>Waits until the subject needs a person, and returns why.</summary>
    protected async Task<string> NeedsPersonAsync(string subject) =>
        (await LineAsync(subject, AccountStanding.NeedsPerson)).Cause;

    /// <summary>What was done to the subject's accounts, in order.</summary>
    protected async Task<string> ActionsAsync(string subject)
    {
        var deliveries = await DeliveriesAsync(subject);
        return string.Join(' ', deliveries.Select(delivery => delivery.Action?.Word() ?? delivery.Outcome.Word()));
    }

    private protected async Task<List<Delivery>> DeliveriesAsync(string subject)
    {
        var changes = await Features.Deliveries.GetAllAsync(subject, default);
        return [.. changes.SelectMany(change => change.Deliveries)];
    }

    /// <summary>Waits until the subject's account has the standing.</summary>
    private protected async Task<AccountLine> LineAsync(string subject, AccountStanding standing)
    {
        AccountLine line = null;
        try
        {
            await Wait.UntilAsync(
                async () =>
                {
                    line = (await LinesAsync(new AccountsQuery(subject))).SingleOrDefault();
                    return line?.Standing == standing;
                },
                PatienceSeconds
            );
            return line;
        }
        catch (TimeoutException timeout)
        {
            throw new TimeoutException($"Not {standing}: {line}", timeout);
        }
    }

    private protected async Task<IReadOnlyList<AccountLine>> LinesAsync(AccountsQuery query) =>
        (await Features.Accounts.GetPageAsync(query, default)).Items;

    private protected Task<SyncResult> DryRunAsync() => Node.Client.SyncAsync("directory", new() { DryRun = true });

    /// <summary>Runs a sync that must succeed, and waits until the target has everything.</summary>
    private protected async Task<SyncResult> SyncAsync(int? allowDeactivations = null)
    {
        var sync = await Node.Client.SyncAsync("directory", new() { AllowDeactivations = allowDeactivations });
        Assert.Null(sync.Job.Failure);
        Assert.Empty(sync.Job.Stops);
        await DeliverAsync();
        return sync;
    }

    protected Task LinkAsync(string subject, string account = null, string from = null) =>
        Features.Links.DecideAsync(
            new LinkOrder(subject, "directory", "tester", Links: true) { Account = account, From = from },
            default
        );

    protected Task UnlinkAsync(string subject) =>
        Features.Links.DecideAsync(new LinkOrder(subject, "directory", "tester", Links: false), default);

    private FactRecord Next(Operation operation, string subject)
    {
        _facts++;
        return Fact(operation, Day(0).AddMinutes(_facts), $"f{_facts}", subject);
    }
}
