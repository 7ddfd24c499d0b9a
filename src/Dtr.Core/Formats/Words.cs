using System.Text.Json;

namespace Dtr.Core.Formats;

/// <summary>
/// How enums are spelled in JSON and for people: a record's in capitals, all others like <c>no-effect</c>.
/// </summary>
internal static class Words
{
    public static string Word<T>(this T value)
        where T : struct, Enum => Spelling<T>.Of.GetValueOrDefault(value) ?? value.ToString();

    public static string Choices<T>()
        where T : struct, Enum => string.Join(", ", Spelling<T>.Of.Values);

    public static T? Parse<T>(ReadOnlySpan<char> word)
        where T : struct, Enum => Spelling<T>.Meaning.TryGetValue(word.Trim(), out var value) ? value : null;

    private static class Spelling<T>
        where T : struct, Enum
    {
        public static readonly Dictionary<T, string> Of = Enum.GetValues<T>()
            .ToDictionary(
                value => value,
                value =>
                    (
                        value is Operation or RecordState
                            ? JsonNamingPolicy.KebabCaseUpper
                            : JsonNamingPolicy.KebabCaseLower
                    ).ConvertName(value.ToString())
            );

        public static readonly Dictionary<string, T>.AlternateLookup<ReadOnlySpan<char>> Meaning = Of.ToDictionary(
                pair => pair.Value,
                pair => pair.Key,
                StringComparer.OrdinalIgnoreCase
            )
            .GetAlternateLookup<ReadOnlySpan<char>>();
    }
}
