using System.CommandLine;
using Dtr.Harness.Faults;
using Dtr.Harness.Faults.Kinds;

var seed = new Option<int>("--seed") { DefaultValueFactory = _ => 1 };
var records = new Option<int>("--records") { Description = "At least this many", DefaultValueFactory = _ => 10_000 };
var faults = new Option<int?>("--faults") { Description = "How many. By default, one of each kind" };
var only = new Option<string[]>("--only") { Description = "One kind of fault. May be repeated" };
only.AcceptOnlyFromAmong([.. Fault.All.Select(fault => fault.Name)]);
var massExit = new Option<int>("--mass-exit")
{
    Description = $"How many leave at one instant in silent-copy. At least {SilentCopy.FewestLeavers}",
    DefaultValueFactory = _ => 7_500,
};
massExit.Validators.Add(given =>
{
    if (given.GetValueOrDefault<int>() < SilentCopy.FewestLeavers)
    {
        given.AddError($"--mass-exit must be at least {SilentCopy.FewestLeavers}, or no node needs a second COPY.");
    }
});
var command = new RootCommand("Injects faults into a real cluster under traffic, then checks that nothing was lost.")
{
    seed,
    records,
    faults,
    only,
    massExit,
};
command.SetAction(RunAsync);
return await command.Parse(args).InvokeAsync();

async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
{
    if (await Isolation.CanEnterAsync())
    {
        return await Isolation.RunHarnessInsideAsync(args, cancellation);
    }

    var names = parsed.GetValue(only);
    Fault[] kinds = names.Length > 0 ? [.. names.Select(Fault.Named)] : [.. Fault.All];
    var round = new Round(
        parsed.GetValue(seed),
        parsed.GetValue(records),
        parsed.GetValue(faults) ?? kinds.Length,
        kinds,
        parsed.GetValue(massExit)
    );
    var passed = await round.RunAsync();
    return passed ? 0 : 1;
}
