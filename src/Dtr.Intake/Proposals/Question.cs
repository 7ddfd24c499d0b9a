using Dtr.Intake.Mappings;

namespace Dtr.Intake.Proposals;

/// <summary>Something that a mapping needs, and that is never guessed. Its answer is the same as giving a flag.</summary>
/// <param name="Usage">The flag that answers it, like <c>--time-zone ZONE</c>.</param>
internal abstract record Question(string Usage, string Text, IReadOnlyList<Choice> Choices)
{
    /// <summary>The answer is the key's value.</summary>
    public sealed record Open(string Usage, string Text, MappingKey Key) : Question(Usage, Text, Choices: []);

    public sealed record OneOf(string Usage, string Text, IReadOnlyList<Choice> Choices)
        : Question(Usage, Text, Choices);

    /// <param name="IfNone">What it means to choose none. Empty if at least one must be chosen.</param>
    public sealed record SomeOf(string Usage, string Text, IReadOnlyList<Choice> Choices, IReadOnlyList<Setting> IfNone)
        : Question(Usage, Text, Choices)
    {
        public IEnumerable<Setting> SettingsOf(IReadOnlyList<Choice> chosen)
        {
            if (chosen.Count == 0)
            {
                return IfNone;
            }

            return Choices.Select(choice => chosen.Contains(choice) ? choice.IfChosen : choice.IfNot).OfType<Setting>();
        }
    }
}

/// <param name="Name">What is typed to choose it.</param>
internal sealed record Choice(string Name, Setting IfChosen)
{
    public string? Remark { get; init; }

    public Setting? IfNot { get; init; }
}
