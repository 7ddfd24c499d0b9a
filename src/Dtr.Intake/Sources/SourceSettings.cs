using Dtr.Intake.Mappings;
using Dtr.Settings;

namespace Dtr.Intake.Sources;

/// <summary>One entry of <c>dtr.sources</c>. docs/sources.md explains each setting.</summary>
internal sealed class SourceSettings
{
    private readonly string _mapSetting;
    private readonly string _mapFile;

    private SourceSettings(string name, Section section)
    {
        Name = name;
        _mapSetting = $"{section.Path}.map";

        // The one beside the settings comes first, since the working directory may hold another hr.conf.
        var map = section.Required("map");
        _mapFile = section.PlacesOf(map).LastOrDefault(File.Exists) ?? map;

        // So that a node does not start with a bad one.
        ReadMapping();
    }

    public string Name { get; }

    public static IReadOnlyList<SourceSettings> ReadAll(Section dtr)
    {
        var sources = dtr.Child("sources");
        var names = sources.Names();
        if (names.FirstOrDefault(name => !MappingReader.IsSourceName(name)) is { } unusable)
        {
            throw sources.Invalid(unusable, $"has a name that cannot be used. {MappingReader.SourceNameRule}");
        }

        return [.. names.Select(name => new SourceSettings(name, sources.Child(name)))];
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
}
