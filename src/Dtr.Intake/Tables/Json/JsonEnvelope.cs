using System.Text.Json;
using Dtr.Core.Formats;

namespace Dtr.Intake.Tables.Json;

/// <summary>Walks all of a JSON export that is not its rows, and hands over where they begin.</summary>
/// <param name="rowsPath">Null if they are only being looked for.</param>
/// <param name="readRows">Called at the array's opening bracket. It reads on to the closing one.</param>
internal sealed class JsonEnvelope(JsonTokens tokens, string? rowsPath, Action readRows)
{
    private const string Top = ".";

    // So that a file that is all envelope is refused soon.
    private const int MostValues = 10_000_000;
    private const int LongestPath = 1000;

    private readonly string? _wanted = rowsPath is ['.', _, ..] ? rowsPath[1..] : rowsPath;
    private int _values;
    private int _mostObjects;

    public bool HasRows { get; private set; }

    /// <summary>The array with the most objects, among those that were passed over and are in no other array.</summary>
    public string? LikelyRowsPath { get; private set; }

    public JsonPaging Paging { get; } = new();

    /// <summary>The likely path, in JSON that may end anywhere.</summary>
    public static string? Survey(JsonTokens tokens)
    {
        var envelope = new JsonEnvelope(tokens, rowsPath: null, readRows: () => { });
        try
        {
            envelope.Read();
        }
        catch (DtrException)
        {
            // What came before the fault is enough for a suggestion.
        }

        return envelope.LikelyRowsPath;
    }

    public void Read()
    {
        tokens.Next();
        ReadValue(Top, isInArray: false);
        if (tokens.TryNext() || tokens.HasUnreadText)
        {
            throw new DtrException(
                $"{tokens.File} goes on after its JSON has ended, as when files are joined or each row has its own "
                    + "line. Put all the rows into one array."
            );
        }
    }

    private void ReadValue(string path, bool isInArray)
    {
        if (++_values > MostValues)
        {
            throw new DtrException(
                $"{tokens.File} has more than the limit of {MostValues:N0} values outside its rows. "
                    + "Check that --rows names the array of people."
            );
        }

        if (path == _wanted && HasRows)
        {
            throw new DtrException($"{tokens.File} has {Text.Quote(path)} twice. Put all the rows into one array.");
        }

        switch (tokens.Type)
        {
            case JsonTokenType.StartArray when path == _wanted:
                HasRows = true;
                readRows();
                break;
            case JsonTokenType.StartArray:
                ReadArray(path, isInArray);
                break;
            case JsonTokenType.StartObject:
                ReadObject(path, isInArray);
                break;
        }
    }

    private void ReadObject(string path, bool isInArray)
    {
        var leadsToRows = LeadsToRows(path);
        var isBesideRows = leadsToRows || (!isInArray && JsonPaging.DescribesReply(path));
        while (tokens.Next() != JsonTokenType.EndObject)
        {
            var name = tokens.Text.ToString();
            tokens.Next();
            if (!isInArray || leadsToRows)
            {
                Paging.Consider(name, tokens, isBesideRows);
            }
            else
            {
                Paging.ConsiderInList(name, tokens);
            }

            ReadValue(Join(path, name), isInArray);
        }
    }

    private void ReadArray(string path, bool isInArray)
    {
        var objects = 0;
        for (var index = 0; tokens.Next() != JsonTokenType.EndArray; index++)
        {
            if (!isInArray && tokens.Type == JsonTokenType.StartObject && ++objects > _mostObjects)
            {
                _mostObjects = objects;
                LikelyRowsPath = path;
            }

            ReadValue(Join(path, $"{index}"), isInArray: true);
        }
    }

    private bool LeadsToRows(string path) =>
        path == Top || (_wanted?.StartsWith($"{path}.", StringComparison.Ordinal) ?? false);

    private static string Join(string path, string name)
    {
        var joined = path == Top ? name : $"{path}.{name}";
        return joined.Length > LongestPath ? joined[..LongestPath] : joined;
    }
}
