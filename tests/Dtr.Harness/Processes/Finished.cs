using System.Text.Json.Nodes;

namespace Dtr.Harness.Processes;

/// <summary>A process's exit code and what it printed.</summary>
public sealed record Finished(int Exit, string Out, string Error)
{
    /// <summary>The output as JSON Lines.</summary>
    public List<JsonNode> Json =>
        [.. Out.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line))];

    /// <summary>Throws unless the exit code is 0.</summary>
    public Finished Succeeded()
    {
        if (Exit != 0)
        {
            throw new InvalidOperationException($"Exit {Exit}: {Error}{Out}");
        }

        return this;
    }
}
