using Dtr.Core.Formats;

namespace Dtr.Harness.Processes;

/// <summary>A temporary folder.</summary>
public sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("dtr-test-").FullName;

    public string this[string name] => Path.Combine(Folder, name);

    public string Write(string name, string text)
    {
        File.WriteAllText(this[name], text);
        return this[name];
    }

    public string Write(string name, IEnumerable<FactRecord> records)
    {
        File.WriteAllLines(this[name], records.Select(ContractJson.Of));
        return this[name];
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
