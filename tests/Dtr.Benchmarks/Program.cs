using System.CommandLine;
using Dtr.Benchmarks;
using Dtr.Benchmarks.Measures;

var benchmarks = new Dictionary<string, Func<Report, Task>>
{
    ["sqlite"] = FirstLoad.OnSqliteAsync,
    ["postgres"] = FirstLoad.OnPostgresAsync,
    ["singles"] = SingleRecords.RunAsync,
    ["timers"] = Timers.RunAsync,
    ["million"] = Scale.MillionAsync,
    ["overload"] = Scale.OverloadAsync,
    ["history"] = Scale.LongHistoryAsync,
    ["reconcile"] = Files.ReconcileAsync,
    ["import"] = Files.ImportAsync,
    ["scim"] = ScimDelivery.RunAsync,
};

var names = new Argument<string[]>("NAME")
{
    Description = "Default: all",
    Arity = ArgumentArity.ZeroOrMore,
}.AcceptOnlyFromAmong([.. benchmarks.Keys]);
var runs = new Option<int>("--runs") { DefaultValueFactory = _ => 3 };
var noPeers = new Option<bool>("--no-peers") { Description = "The product alone, for profiling" };
var command = new RootCommand("Runs the product and its peers one after another, and prints medians and ratios.")
{
    names,
    runs,
    noPeers,
};
command.SetAction(
    async (parsed, _) =>
    {
        foreach (var name in parsed.GetValue(names) is [_, ..] chosen ? chosen : [.. benchmarks.Keys])
        {
            var report = new Report(parsed.GetValue(runs), !parsed.GetValue(noPeers));
            await benchmarks[name](report);
            report.Print(name);
        }
    }
);
return await command.Parse(args).InvokeAsync();
