using System.IO.Compression;

namespace Dtr.Intake.Tables.Workbooks;

/// <summary>One part's link to another.</summary>
/// <param name="Kind">The last word of its type, which is the same in Strict and in ordinary workbooks.</param>
internal sealed record Relationship(string Id, string Kind, string Part);

/// <summary>The zip archive of a workbook, whose entries are its parts.</summary>
internal sealed class Package : IDisposable
{
    private const long MostUnpackedBytes = 1L << 30;
    private const long MostBytesOfSmallPart = 64L << 20;

    private readonly ZipArchive _archive;
    private readonly Dictionary<string, ZipArchiveEntry> _parts = new(StringComparer.OrdinalIgnoreCase);

    public Package(string file, Stream bytes)
    {
        File = file;
        _archive = new ZipArchive(bytes, ZipArchiveMode.Read);

        // An entry never unpacks to more than it declares.
        if (_archive.Entries.Sum(entry => (double)entry.Length) > MostUnpackedBytes)
        {
            throw new DtrException($"{file} is larger than the limit of 1 GiB when unpacked. Save it as CSV.");
        }

        foreach (var entry in _archive.Entries)
        {
            _parts.TryAdd(entry.FullName.Replace('\\', '/').TrimStart('/'), entry);
        }
    }

    public string File { get; }

    public bool Has(string part) => _parts.ContainsKey(part);

    public XmlPart Open(string part) => new(File, EntryOf(part).Open());

    /// <summary>For a part that is held whole, such as the list of sheets or of formats.</summary>
    public XmlPart OpenSmall(string part) =>
        EntryOf(part).Length <= MostBytesOfSmallPart
            ? Open(part)
            : throw new DtrException($"{File} has more than the limit of 64 MiB of formats or names. Save it as CSV.");

    /// <param name="part">Empty for those of the package itself.</param>
    public List<Relationship> RelationshipsOf(string part)
    {
        var folder = part[..(part.LastIndexOf('/') + 1)];
        var listing = $"{folder}_rels/{part[folder.Length..]}.rels";
        var relationships = new List<Relationship>();
        if (!Has(listing))
        {
            return relationships;
        }

        using var xml = OpenSmall(listing);
        while (xml.MoveToNextElement())
        {
            if (xml["Id"] is { } id && xml["Type"] is { } type && xml["Target"] is { } target)
            {
                relationships.Add(new Relationship(id, type[(type.LastIndexOf('/') + 1)..], Resolve(folder, target)));
            }
        }

        return relationships;
    }

    public void Dispose() => _archive.Dispose();

    private ZipArchiveEntry EntryOf(string part) =>
        _parts.GetValueOrDefault(part) ?? throw new InvalidDataException("A part is missing.");

    private static string Resolve(string folder, string target)
    {
        var path = target.Replace('\\', '/');
        var names = new List<string>();
        foreach (var name in (path.StartsWith('/') ? path : folder + path).Split('/'))
        {
            if (name is ".." && names.Count > 0)
            {
                names.RemoveAt(names.Count - 1);
            }
            else if (name is not ("" or "."))
            {
                names.Add(name);
            }
        }

        return string.Join('/', names);
    }
}
