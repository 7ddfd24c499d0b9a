using System.CommandLine;
using System.Diagnostics;
using Dtr.Harness.Faults;
using Dtr.Harness.Processes;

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
command.SetAction(
    async (parsed, cancellation) =>
    {
        // With root, the whole run moves into a network namespace of its own, so the machine's network is never touched.
        if (
            Environment.GetEnvironmentVariable(Network.IsolatedVariable) is null
            && Environment.IsPrivilegedProcess
            && OperatingSystem.IsLinux()
            && (await Shell.RunAsync("unshare", "--net", "true")).Exit == 0
        )
        {
            using var inner = Process.Start(
                new ProcessStartInfo("unshare", ["--net", "dotnet", typeof(Round).Assembly.Location, .. args])
                {
                    Environment = { [Network.IsolatedVariable] = "1" },
                }
            );
            await using var stop = cancellation.Register(inner.Kill);
            await inner.WaitForExitAsync(CancellationToken.None);
            return inner.ExitCode;
        }

        return await new Round(
            parsed.GetValue(seed),
            parsed.GetValue(records),
            parsed.GetValue(faults),
            parsed.GetValue(only)
        ).RunAsync()
            ? 0
            : 1;
    }
);
return await command.Parse(args).InvokeAsync();
