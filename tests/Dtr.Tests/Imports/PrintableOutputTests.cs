using System.Text;
using System.Text.Json;
using Dtr.Cli.Operations;
using Dtr.Core.Formats;
using Serilog.Events;
using Serilog.Formatting;
using Serilog.Parsing;

namespace Dtr.Tests.Imports;

public class PrintableOutputTests
{
    private const string Steering = "\u001b\u007f\u009b\u2028" + Text.BidirectionalControls;

    [Fact]
    public void Json_escapes_what_could_steer_a_terminal_and_keeps_its_meaning()
    {
        foreach (var text in Steering.Select(unit => $"Zoë <{unit}> 😀"))
        {
            var json = ContractJson.Of(text);
            var utf8 = JsonEncodedText.Encode(Encoding.UTF8.GetBytes(text), ContractJson.Options.Encoder);

            Assert.StartsWith(@"""Zoë <\u", json);
            Assert.Equal(json, $"\"{utf8}\"");
            Assert.Equal(text, JsonSerializer.Deserialize<string>(json));
        }
    }

    [Fact]
    public void A_log_entry_spells_them_out_in_its_message_and_in_its_exception()
    {
        var entry = new LogEvent(
            DateTimeOffset.UnixEpoch,
            LogEventLevel.Warning,
            new DtrException(Steering),
            new MessageTemplateParser().Parse("{Id}"),
            [new LogEventProperty("Id", new ScalarValue(Steering))]
        );

        Assert.DoesNotContain(Logged(new LogLineFormatter(withStackTraces: true)), Steering.Contains);
        Assert.DoesNotContain(Logged(new JsonLogFormatter()), Steering.Contains);
        Assert.Equal(Steering, JsonElement.Parse(Logged(new JsonLogFormatter())).GetProperty("Id").GetString());

        string Logged(ITextFormatter formatter)
        {
            using var output = new StringWriter();
            formatter.Format(entry, output);
            return output.ToString();
        }
    }
}
