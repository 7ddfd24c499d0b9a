using System.CommandLine;
using Dtr.Harness.Faults;

var seed = new Option<int>("--seed") { DefaultValueFactory = _ => 1 };
var records = new Option<int>("--records") { Description = "At least this many", DefaultValueFactory = _ => 10_000 };
var faults = new Option<int>("--faults") { DefaultValueFactory = _ => 7 };
var only = new Option<string[]>("--only") { Description = "One kind of fault. May be repeated" };
var command = new RootCommand("Injects faults into a real cluster under traffic, then checks that nothing was lost.")
{
    seed,
    records,
    faults,
    only,
};
command.SetAction(RunAsync);
return await command.Parse(args).InvokeAsync();

async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
{
    if (await Isolation.CanEnterAsync())
    {
        return await Isolation.RunHarnessInsideAsync(args, cancellation);
    }

    var round = new Round(
        parsed.GetValue(seed),
        parsed.GetValue(records),
        parsed.GetValue(faults),
        parsed.GetValue(only)
    );
    var passed = await round.RunAsync();
    return passed ? 0 : 1;
}
