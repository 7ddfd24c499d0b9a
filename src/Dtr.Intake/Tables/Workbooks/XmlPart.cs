using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml;

namespace Dtr.Intake.Tables.Workbooks;

/// <summary>
/// Steps through the elements of one part of a workbook. Namespaces are ignored, since they are all that sets a Strict
/// workbook's elements apart.
/// </summary>
internal sealed partial class XmlPart : IDisposable
{
    private const int MostLevels = 64;

    private static readonly XmlReaderSettings Settings = new()
    {
        DtdProcessing = DtdProcessing.Prohibit,
        IgnoreComments = true,
        IgnoreProcessingInstructions = true,
        CheckCharacters = false,
    };

    private readonly MeteredStream _stream;
    private readonly XmlReader _xml;
    private readonly StringBuilder _text = new();
    private readonly StringBuilder _runs = new();

    public XmlPart(string file, Stream stream)
    {
        _stream = new MeteredStream(file, stream);
        _xml = XmlReader.Create(_stream, Settings);
    }

    public string Name => _xml.LocalName;

    /// <summary>The outermost element's is 0.</summary>
    public int Depth => _xml.Depth;

    public bool HasContent => !_xml.IsEmptyElement;

    public string? this[string attribute] => _xml.GetAttribute(attribute);

    /// <summary>Writes out the characters that XML cannot hold, which a workbook spells like _x000D_.</summary>
    public static string Unescape(string text) =>
        text.Contains("_x", StringComparison.Ordinal) ? Escape().Replace(text, CharacterOf) : text;

    public bool IsOn(string attribute) => this[attribute]?.Trim().ToLowerInvariant() is "1" or "true" or "on";

    public int? Number(string attribute) =>
        int.TryParse(this[attribute], CultureInfo.InvariantCulture, out var number) ? number : null;

    /// <summary>The value of <c>r:id</c>, whatever its prefix and namespace are.</summary>
    public string? RelationshipId()
    {
        string? id = null;
        while (_xml.MoveToNextAttribute())
        {
            if (_xml.LocalName == "id")
            {
                id = _xml.Value;
            }
        }

        _xml.MoveToElement();
        return id;
    }

    /// <summary>At any depth. False at the end of the part.</summary>
    public bool MoveToNextElement()
    {
        _stream.Reset();
        return MoveToElementBelow(depth: -1);
    }

    /// <summary>
    /// The next one inside the element at this depth, which must have content. False at that one's end.
    /// </summary>
    public bool MoveToElementBelow(int depth)
    {
        while (ReadBelow(depth))
        {
            if (_xml.NodeType == XmlNodeType.Element)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The current element's text. It is left at its end.</summary>
    public string ReadText()
    {
        _text.Clear();
        AppendText(_text);
        return _text.ToString();
    }

    /// <summary>The text of a string that may be in several fonts, without the hints on how to pronounce it.</summary>
    public string ReadRichText()
    {
        if (!HasContent)
        {
            return "";
        }

        _runs.Clear();
        var depth = Depth;
        var isPhonetic = false;
        while (MoveToElementBelow(depth))
        {
            if (Depth == depth + 1)
            {
                isPhonetic = Name == "rPh";
            }

            if (Name == "t" && !isPhonetic)
            {
                AppendText(_runs);
            }
        }

        return _runs.ToString();
    }

    public void Dispose()
    {
        _xml.Dispose();
        _stream.Dispose();
    }

    private void AppendText(StringBuilder text)
    {
        if (!HasContent)
        {
            return;
        }

        var depth = Depth;
        while (ReadBelow(depth))
        {
            text.Append(_xml.Value);
        }
    }

    private bool ReadBelow(int depth)
    {
        var hasNode = _xml.Read();
        if (Depth > MostLevels)
        {
            throw new InvalidDataException("The XML is nested too deeply.");
        }

        return hasNode && Depth > depth;
    }

    private static string CharacterOf(Match escape) => $"{(char)Convert.ToInt32(escape.Groups[1].Value, 16)}";

    [GeneratedRegex("_x([0-9A-F]{4})_")]
    private static partial Regex Escape();
}
