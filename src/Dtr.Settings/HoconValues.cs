using Akka.Configuration.Hocon;

namespace Dtr.Settings;

/// <summary>
/// Makes and compares Akka's values. Each that is made here has one element: text, a list or an object.
/// </summary>
internal static class HoconValues
{
    public static HoconValue Of(IHoconElement element)
    {
        var value = new HoconValue();
        value.AppendValue(element);
        return value;
    }

    public static HoconValue OfText(string text) => Of(new HoconLiteral { Value = text });

    public static HoconValue OfList(IEnumerable<HoconValue> items)
    {
        var list = new HoconArray();
        list.AddRange(items);
        return Of(list);
    }

    public static IHoconElement Element(this HoconValue value) => value.Values[0];

    public static bool AreEqual(HoconValue left, HoconValue right) =>
        (left.Element(), right.Element()) switch
        {
            (HoconLiteral a, HoconLiteral b) => a.Value == b.Value,
            (HoconArray a, HoconArray b) => a.Count == b.Count && a.Zip(b, AreEqual).All(isEqual => isEqual),
            (HoconObject a, HoconObject b) => a.Items.Count == b.Items.Count && a.Items.All(field => Has(b, field)),
            _ => false,
        };

    private static bool Has(HoconObject fields, KeyValuePair<string, HoconValue> field) =>
        fields.Items.TryGetValue(field.Key, out var value) && AreEqual(value, field.Value);
}
