using System.Text.Json.Nodes;
using Dtr.Harness.Processes;

namespace Dtr.Tests.Release;

/// <summary>Reads a node of any build through its HTTP API, which costs far less than starting a command.</summary>
internal sealed class NodeApi(NodeProcess node)
{
    private static readonly HttpClient Http = new();

    public async Task<JsonNode> GetAsync(string route) =>
        JsonNode.Parse(await Http.GetStringAsync($"{node.Http}/v1/{route}"));

    /// <summary>The items of every page.</summary>
    public async Task<List<JsonNode>> ListAsync(string route, string after = null)
    {
        var items = new List<JsonNode>();
        while (true)
        {
            var query = after is null ? "" : $"?after={Uri.EscapeDataString(after)}";
            var page = await GetAsync(route + query);
            items.AddRange(page["items"].AsArray().Select(item => item.DeepClone()));
            after = (string)page["next"];
            if (after is null)
            {
                return items;
            }
        }
    }

    public Task WaitUntilDeliveredAsync() =>
        WaitUntilEveryTargetAsync(target => (int)target["backlog"] == 0 && target["catchUp"] is null);

    public async Task WaitUntilEveryTargetAsync(Predicate<JsonNode> condition)
    {
        List<JsonNode> targets = [];
        try
        {
            await Wait.UntilAsync(
                async () =>
                {
                    targets = await ListAsync("targets");
                    return targets.Count > 0 && targets.TrueForAll(condition);
                },
                seconds: 120
            );
        }
        catch (TimeoutException timeout)
        {
            throw new TimeoutException($"The targets stayed at {string.Join('\n', targets)}", timeout);
        }
    }
}
