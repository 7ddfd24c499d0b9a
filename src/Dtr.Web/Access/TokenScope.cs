using Dtr.Core.Formats;
using Dtr.Core.Records;
using Dtr.Settings;

namespace Dtr.Web.Access;

/// <summary>Keeps what one system sends from touching another's facts.</summary>
/// <param name="Prefix">What its fact ids and engagements must begin with. Null for any.</param>
/// <param name="Sources">Those that it may upload to. Null for all.</param>
internal sealed record TokenScope(string? Prefix, IReadOnlyList<string>? Sources)
{
    public static readonly TokenScope Everything = new(Prefix: null, Sources: null);

    /// <param name="token">The token's settings.</param>
    /// <param name="knownSources">The names under <c>dtr.sources</c>.</param>
    public static TokenScope Read(Section token, Role role, IReadOnlyList<string> knownSources)
    {
        var hasPrefix = token.Keys.Contains("prefix");
        var hasSources = token.Keys.Contains("sources");
        if (!role.Grants(Permission.Submit) && (hasPrefix || hasSources))
        {
            throw token.Invalid(hasPrefix ? "prefix" : "sources", "limits what is sent, not what is read. Remove it");
        }

        var prefix = token.Optional("prefix");
        if (hasPrefix && prefix is null)
        {
            throw token.Invalid(
                "prefix",
                "is empty, which would limit nothing. Give one like \"payroll:\", or remove it"
            );
        }

        var sources = token.List("sources");
        if (sources.Except(knownSources).FirstOrDefault() is { } unknown)
        {
            throw token.Invalid(
                "sources",
                $"names {Text.Quote(unknown)}, which is no source. Add it under dtr.sources"
            );
        }

        var hasEverySource = role == Role.Operator && !hasSources;
        return new TokenScope(prefix, hasEverySource ? null : sources);
    }

    public bool HasSource(string name) => Sources is null || Sources.Contains(name);

    /// <summary>Null if the record may be submitted.</summary>
    public Problem? Check(FactRecord record)
    {
        if (Prefix is not null && record.Engagement == RecordRules.EveryEngagement)
        {
            return new Problem("engagement", "\"*\" would end other systems' engagements too; name this token's own");
        }

        return CheckPrefix("factId", record.FactId) ?? CheckPrefix("engagement", record.Engagement);
    }

    private Problem? CheckPrefix(string field, string id) =>
        Prefix is null || id.StartsWith(Prefix, StringComparison.Ordinal)
            ? null
            : new Problem(field, $"{Text.Quote(id)} must begin with this token's prefix, {Text.Quote(Prefix)}");
}
