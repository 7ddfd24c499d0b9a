using Dtr.Cli.Shell;
using Dtr.Core.Formats;
using Dtr.Intake.Files;
using Dtr.Intake.Proposals;

namespace Dtr.Cli.Imports;

/// <summary>From an export to a mapping and a node's settings.</summary>
internal static class InitCommand
{
    private static readonly Argument<string> Export = new("FILE") { Description = "An HR export as CSV, xlsx or JSON" };

    private static readonly Option<string> Out = Flags.Text(
        "--out",
        "DIR",
        "Where to write hr.conf and node.conf. Default: the current folder"
    );

    private static readonly Option<bool> NoEnd = Flags.Switch(
        "--no-end",
        "Roster: none of the columns that DTR asks about holds end dates"
    );

    public static Command Create()
    {
        var command = new Command("init", "Look at an HR export, and write a mapping and a node's settings for it")
        {
            Export,
            Out,
        };
        MappingFlags.AddSettingsTo(command);
        command.Add(NoEnd);
        command.Add(MappingFlags.Strict);
        return command.Does(Run);
    }

    private static Exit Run(Invocation invocation)
    {
        var path = invocation.Get(Export);
        RequireRereadable(path);
        var files = new StarterFiles(invocation[Out] ?? "");
        files.RequireAbsent();

        var flags = MappingFlags.OverridesOf(invocation);
        if (invocation[NoEnd])
        {
            Setting.NoEnd.AddTo(flags);
        }

        var report = new InitReport(invocation.Out, path);
        var proposal = Propose();
        var canAsk = !Console.IsInputRedirected && !Console.IsErrorRedirected && !invocation.Json;
        if (canAsk && proposal.Questions.Count > 0)
        {
            report.PrintUnderstood(proposal);
            proposal = new Interview(Console.In, Console.Error, flags).Complete(proposal, Propose);
        }

        report.PrintUnderstood(proposal);
        if (proposal.Questions.Count > 0)
        {
            InitReport.PrintNeeded(proposal.Questions);
            return Exit.Usage;
        }

        var mapping = proposal.Mapping;
        var mappingText = MappingText.Of(proposal);
        using var file = InputFile.Open(path);
        var trial = MappingTrial.Run(file, mappingText, mapping.AsOf, report.Findings);
        files.Write(mappingText, NodeSettingsText.Of(mapping.Source, StarterFiles.MappingName, Path.GetFullPath(path)));
        report.PrintWritten(mapping, trial, files);
        return Exit.Done;

        Proposal Propose() =>
            Proposer.Propose(() => InputFile.Open(path), invocation[MappingFlags.Map], flags, TimeProvider.System);
    }

    private static void RequireRereadable(string path)
    {
        if (path == "-" || IsPipe(path))
        {
            throw new DtrException(
                $"dtr init reads its export more than once, so {Text.Quote(path)} will not do. Save it as a file first."
            );
        }
    }

    private static bool IsPipe(string path)
    {
        if (!File.Exists(path))
        {
            return false;
        }

        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        return !stream.CanSeek;
    }
}
