using System.Security.Cryptography;
using Dtr.Core.Sources;
using Dtr.Intake.Mappings;
using Dtr.Intake.Sources.Https;
using Dtr.Intake.Sources.Sftp;
using Dtr.Settings;

namespace Dtr.Intake.Sources;

/// <summary>One entry of <c>dtr.sources</c>. docs/sources.md explains each setting.</summary>
internal sealed class SourceSettings
{
    private readonly string _mapSetting;
    private readonly string _mapFile;
    private readonly TimeSpan? _quietAfter;

    private SourceSettings(string name, Section section)
    {
        Name = name;
        _mapSetting = $"{section.Path}.map";

        // The one beside the settings comes first, since the working directory may hold another hr.conf.
        var map = section.Required("map");
        _mapFile = section.PlacesOf(map).LastOrDefault(File.Exists) ?? map;

        // So that a node does not start with a bad one.
        ReadMapping();

        Every = section.Duration("every");
        Limits = FetchLimits.Read(section);
        _quietAfter = section.Required("quiet-after") is "off" ? null : section.Duration("quiet-after");
        Origin = section.Optional("from") is { } from ? ReadOrigin(section, from) : null;
    }

    public string Name { get; }

    /// <summary>Null if the source takes uploads only.</summary>
    public IOrigin? Origin { get; }

    public TimeSpan Every { get; }

    public FetchLimits Limits { get; }

    public ConfiguredSource Summary => new(Name, Origin?.Description) { QuietAfter = _quietAfter };

    public static IReadOnlyList<SourceSettings> ReadAll(Section dtr)
    {
        var sources = dtr.Child("sources");
        var defaults = dtr.Child("source-defaults").Unchecked();
        var names = sources.Names();
        if (names.FirstOrDefault(name => !MappingReader.IsSourceName(name)) is { } unusable)
        {
            throw sources.Invalid(unusable, $"has a name that cannot be used. {MappingReader.SourceNameRule}");
        }

        return [.. names.Select(name => new SourceSettings(name, sources.Child(name, defaults)))];
    }

    /// <summary>The mapping as its file is now. The caller gives it each export's as-of time.</summary>
    /// <exception cref="DtrException">The mapping is wrong.</exception>
    public Mapping ReadMapping()
    {
        try
        {
            var mapping = MappingReader.ReadForSource(_mapFile, Name);
            return mapping with { Guard = mapping.Guard with { IsStrict = mapping.Guard.IsStrict ?? true } };
        }
        catch (DtrException fault)
        {
            throw new DtrException(
                $"The mapping {_mapFile}, which {_mapSetting} names, cannot be used: {fault.Message}",
                fault
            );
        }
    }

    /// <summary>It changes when the mapping's file does. Empty if that cannot be read.</summary>
    public string DigestMapping()
    {
        try
        {
            using var file = File.OpenRead(_mapFile);
            return Convert.ToHexStringLower(SHA256.HashData(file));
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return "";
        }
    }

    private static IOrigin ReadOrigin(Section section, string from)
    {
        var schemeLength = from.IndexOf("://", StringComparison.Ordinal);
        if (schemeLength < 0)
        {
            return FolderOrigin.Read(section, from);
        }

        return from[..schemeLength].ToLowerInvariant() switch
        {
            "sftp" => SftpOrigin.Read(section, from),
            "https" or "http" => new HttpsOrigin(section, from),
            _ => throw section.Invalid("from", "must be a path, or begin with sftp:// or https://"),
        };
    }
}
