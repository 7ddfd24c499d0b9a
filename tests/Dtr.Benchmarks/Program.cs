using System.CommandLine;
using Dtr.Benchmarks;
using Dtr.Benchmarks.Measures;

var benchmarks = new Dictionary<string, Func<Report, Task>>
{
    ["sqlite"] = FirstLoad.OnSqliteAsync,
    ["postgres"] = FirstLoad.OnPostgresAsync,
    ["singles"] = SingleRecords.RunAsync,
    ["timers"] = Timers.RunAsync,
    ["million"] = MillionSubjects.RunAsync,
    ["overload"] = Overload.RunAsync,
    ["history"] = LongHistory.RunAsync,
    ["reconcile"] = ReconcileFile.RunAsync,
    ["import"] = ImportFile.RunAsync,
    ["scim"] = ScimDelivery.RunAsync,
    ["release"] = AgainstRelease.RunAsync,
};

var names = new Argument<string[]>("NAME") { Description = "Default: all", Arity = ArgumentArity.ZeroOrMore };
names.AcceptOnlyFromAmong([.. benchmarks.Keys]);
var runs = new Option<int>("--runs") { DefaultValueFactory = _ => 3 };
var noPeers = new Option<bool>("--no-peers") { Description = "The product alone, for profiling" };
var command = new RootCommand("Runs the product and its peers one after another, and prints medians and ratios.")
{
    names,
    runs,
    noPeers,
};
command.SetAction((parsed, _) => RunAsync(parsed));
return await command.Parse(args).InvokeAsync();

async Task RunAsync(ParseResult parsed)
{
    var chosen = parsed.GetValue(names);
    if (chosen is null or [])
    {
        chosen = [.. benchmarks.Keys];
    }

    foreach (var name in chosen)
    {
        var report = new Report(parsed.GetValue(runs), withPeers: !parsed.GetValue(noPeers));
        await benchmarks[name](report);
        report.Print(name);
    }
}
