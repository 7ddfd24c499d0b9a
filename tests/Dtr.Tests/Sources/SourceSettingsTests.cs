using System.Text;

namespace Dtr.Tests.Sources;

public sealed class SourceSettingsTests : SourceTest
{
    [Theory]
    [InlineData("from = \"ftp://localhost/hr.csv\"", "must be a path, or begin with")]
    [InlineData("from = \"/srv/*/hr.csv\"", "only in the file's name")]
    [InlineData("from = \"http://hr.invalid/hr.csv\"", "plain http off loopback")]
    [InlineData("from = \"https://ann:hunter2@localhost/hr.csv\"", "no user or password")]
    [InlineData("from = \"sftp://ann:hunter2@localhost/hr.csv\"", "no password in it")]
    [InlineData("from = \"https://localhost/hr.csv\", token = hunter2", "token-env")]
    [InlineData("from = \"https://localhost/hr.csv\", user = ann", "password-env")]
    [InlineData("from = \"https://localhost/hr.csv\", ca-file = hr.conf", "no PEM certificate")]
    [InlineData("from = \"sftp://ann@localhost/hr.csv\"", "private-key-file is missing")]
    [InlineData("from = \"sftp://ann@localhost/hr.csv\", private-key-file = hr.conf", "does not give a private key")]
    [InlineData("from = \"sftp://ann@localhost/hr.csv\", password-file = hr.conf, host-key = x", "a fingerprint")]
    [InlineData("from = drop, host-key = x", "host-key is unknown")]
    [InlineData("quiet-after = 36", "not a duration")]
    public void A_bad_setting_is_named_without_any_secret(string settings, string said)
    {
        var message = Assert.Throws<DtrException>(() => ReadSettings(settings)).Message;
        Assert.Contains("dtr.sources.hr.", message);
        Assert.Contains(said, message);
        Assert.DoesNotContain("hunter2", message);
    }

    [Theory]
    [InlineData("source = payroll", "names the source \"payroll\"")]
    [InlineData("as-of = \"2025-01-01T00:00:00Z\"", "sets as-of")]
    [InlineData("subjetc = id", "subjetc is unknown")]
    public async Task A_bad_mapping_keeps_the_node_from_starting(string line, string said)
    {
        SetMapping(Map + line);
        var fault = await Assert.ThrowsAsync<DtrException>(() => StartAsync(""));
        Assert.Contains("dtr.sources.hr.map", fault.Message);
        Assert.Contains(said, fault.Message);
    }

    [Theory]
    [InlineData("", true)]
    [InlineData("strict = off", false)]
    public void A_source_is_strict_unless_its_mapping_says_otherwise(string line, bool isStrict)
    {
        SetMapping(Map + line);
        Assert.Equal(isStrict, ReadSettings("").ReadMapping().Guard.IsStrict);
    }

    [Theory]
    [InlineData("drop")]
    [InlineData("drop/")]
    [InlineData("drop/hr.csv")]
    [InlineData("drop/*.csv")]
    public async Task A_folder_is_found_beside_the_settings_file_and_a_file_that_changes_is_not_read(string from)
    {
        Drop("hr.csv", Roster(1), hoursAgo: 2);
        using var reader = OpenReader($"from = \"{from}\"");
        var file = Assert.Single(await reader.ListAsync(default));
        Assert.Equal(Roster(1), Encoding.UTF8.GetString(await reader.ReadAsync(file, default)));

        Drop("hr.csv", Roster(2), hoursAgo: 2);
        Assert.Null(await reader.ReadAsync(file, default));
    }
}
