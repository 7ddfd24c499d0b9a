namespace Dtr.Settings;

/// <summary>A HOCON value as its file has it, before substitutions are made and repeated keys are settled.</summary>
internal abstract record Written
{
    public sealed record Literal(string Text) : Written;

    /// <summary>It counts between two pieces of text, and not between lists or objects.</summary>
    public sealed record Space(string Text) : Written;

    public sealed record Substitution(IReadOnlyList<string> Path, bool IsOptional, int Line) : Written;

    /// <summary>Values that stand side by side on one line.</summary>
    public sealed record Joined(IReadOnlyList<Written> Parts, int Line) : Written;

    /// <summary>What <c>+=</c> adds to the list that its key has so far.</summary>
    public sealed record Addition(Written Item) : Written;

    public sealed record Items(IReadOnlyList<Written> Values) : Written;

    public sealed record Fields : Written
    {
        /// <summary>Each time that a key is given, in the file's order.</summary>
        public Dictionary<string, List<Definition>> ByKey { get; } = [];

        /// <summary>An object that follows an object is merged into it.</summary>
        public void Add(string key, Definition definition)
        {
            if (!ByKey.TryGetValue(key, out var definitions))
            {
                ByKey.Add(key, [definition]);
            }
            else if (definitions[^1].Value is Fields earlier && definition.Value is Fields later)
            {
                earlier.AddAll(later);
            }
            else
            {
                definitions.Add(definition);
            }
        }

        private void AddAll(Fields other)
        {
            foreach (var (key, definitions) in other.ByKey)
            {
                definitions.ForEach(definition => Add(key, definition));
            }
        }
    }

    public sealed record Definition(Written Value, int Line);
}
