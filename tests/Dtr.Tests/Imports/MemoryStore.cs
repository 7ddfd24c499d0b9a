using System.Text;
using Dtr.Core.Imports;
using Dtr.Core.Reconciliation;
using Dtr.Core.Records;
using Dtr.Intake.Exports;
using Dtr.Intake.Files;
using Dtr.Intake.Imports;
using Dtr.Intake.Mappings;

namespace Dtr.Tests.Imports;

/// <summary>What <c>dtr import</c> would have printed, and its exit code.</summary>
internal sealed record Imported(int Exit, string Output, ImportSummary Summary);

/// <summary>Lets the real importer run, with its sources' memories and the default guard, but with no node.</summary>
internal sealed class MemoryStore : IImportStore
{
    private readonly Dictionary<string, SourceState> _sources = [];
    private readonly List<FactRecord> _records = [];

    public Dictionary<string, SubjectState> StatesAt(DateTimeOffset time) =>
        _records
            .GroupBy(record => record.Subject)
            .ToDictionary(own => own.Key, own => Timeline.Of(own).StateOf(own.Key, time));

    public string ActiveAt(string time) =>
        string.Join(
            ' ',
            StatesAt(Time(time)).Values.Where(state => state.Active).Select(state => state.Subject).Order()
        );

    /// <param name="flags">As on the command line, with no quotes.</param>
    public Task<Imported> ImportAsync(string text, string flags) => ImportAsync(Encoding.UTF8.GetBytes(text), flags);

    public async Task<Imported> ImportAsync(byte[] bytes, string flags, string mapFile = null)
    {
        var output = new List<string>();
        try
        {
            var overrides = OverridesOf(flags);
            var mapping = MappingReader.Read(mapFile, overrides, TimeProvider.System);
            var options = new ImportOptions("test") { Relearns = overrides.Switches.Contains("--relearn") };
            var findings = new Findings(output.Add, output.Add, output.Add);
            using var file = new InputFile("export.csv", new MemoryStream(bytes));
            var importer = new Importer(this, TimeProvider.System, mapping, options, findings, new NoImportProgress());
            var summary = (await importer.RunAsync(file, default)).Summary;
            var exit = summary.Outcome == ImportOutcome.Stopped ? 4 : Math.Sign(summary.Rejected);
            return new Imported(exit, string.Join('\n', output.Append(summary.Cause)), summary);
        }
        catch (DtrException refusal)
        {
            return new Imported(2, string.Join('\n', output.Append(refusal.Message)), Summary: null);
        }
    }

    public Task<SourceState> GetSourceAsync(string source, CancellationToken cancellation) =>
        Task.FromResult(_sources.GetValueOrDefault(source) ?? new SourceState(null, new(Percent: 10, People: 10)));

    public async Task<SourceState> UpdateSourceAsync(SourceUpdate update, CancellationToken cancellation)
    {
        var import = update.Import with { ImportedAt = DateTimeOffset.UtcNow };
        var before = await GetSourceAsync(import.Source, cancellation);
        _sources[import.Source] = before with { LastImport = import, Memory = update.Memory };
        return _sources[import.Source];
    }

    public Task<ImportRun> WriteRunAsync(RunDetails details, CancellationToken cancellation) =>
        Task.FromResult(details.Run);

    public Task<Page<SubjectFacts>> GetFactsAsync(string after, CancellationToken cancellation)
    {
        var subjects = _records.GroupBy(
            record => record.Subject,
            (subject, own) => new SubjectFacts(subject, [.. Timeline.WinnersOf(own)])
        );
        return Task.FromResult(new Page<SubjectFacts>([.. subjects], Next: null));
    }

    public Task<Receipt> SubmitAsync(
        string by,
        IReadOnlyList<FactRecord> records,
        Action<int> onProgress,
        CancellationToken cancellation
    )
    {
        Assert.All(records, record => Assert.Null(RecordRules.Check(record)));
        _records.AddRange(records);
        return Task.FromResult(new Receipt([.. records.Select(_ => new RecordResult(Outcome.Applied))]));
    }

    // The reader asks for each flag as the kind that it is, so every value is offered both alone and in a list.
    private static MappingOverrides OverridesOf(string flags)
    {
        var overrides = new MappingOverrides();
        foreach (
            var part in $" {flags.ReplaceLineEndings(" ")}".Split(
                " --",
                StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries
            )
        )
        {
            var words = part.Split(' ', 2);
            var flag = $"--{words[0]}";
            if (words is [_, var value])
            {
                overrides.Values[flag] = value;
                overrides.Lists[flag] = [.. overrides.Lists.GetValueOrDefault(flag, []), value];
            }
            else
            {
                overrides.Switches.Add(flag);
            }
        }

        return overrides;
    }
}
