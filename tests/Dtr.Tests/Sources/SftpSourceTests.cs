using System.Text;
using Dtr.Harness.Processes;

namespace Dtr.Tests.Sources;

[Trait("Needs", "Processes")]
public sealed class SftpSourceTests : SourceTest, IAsyncLifetime
{
    private SshServer _server;

    public async Task InitializeAsync() => _server = await SshServer.StartAsync();

    public async Task DisposeAsync() => await _server.DisposeAsync();

    [Fact]
    public async Task A_node_imports_from_a_server_with_any_of_whose_keys_pinned()
    {
        Drop("hr-2.csv", Roster(3), hoursAgo: 3);
        Drop("hr-1.csv", Roster(4), hoursAgo: 2);
        Drop("other.csv", Roster(5), hoursAgo: 1);
        File.CreateSymbolicLink(Scratch["drop/hr-3.csv"], "other.csv");
        File.CreateSymbolicLink(Scratch["drop/hr-4.csv"], "gone.csv");

        // The server shows its other key first.
        var pins = $"host-key = [\"{_server.PublicKey("user")}\", \"{_server.PublicKey("ecdsa")}\"]";
        await using var node = await StartAsync($"{Settings("drop/hr-?.csv")}, {pins}, {Quickly}");
        var runs = await RunsAsync(node, 3);
        Assert.Equal(["hr-2.csv", "hr-1.csv", "hr-3.csv"], runs.Select(run => run.File));
        Assert.Equal([HoursAgo(3), HoursAgo(2), HoursAgo(1)], runs.Select(run => run.AsOf));
        Assert.Equal([3, 4, 5], runs.Select(run => run.Rows));
    }

    [Fact]
    public async Task A_missing_or_wrong_pin_says_what_the_server_showed_and_no_login_is_tried()
    {
        var shown = await _server.FingerprintAsync("ed25519");
        Assert.Contains(shown, Assert.Throws<DtrException>(() => ReadSettings(Settings("drop/"))).Message);

        var mismatch = await FailureAsync(
            $"{Settings("drop/")}, host-key = \"{await _server.FingerprintAsync("user")}\""
        );
        Assert.Contains("not the pinned one", mismatch);
        Assert.Contains(shown, mismatch);
        Assert.Contains(await _server.FingerprintAsync("ecdsa"), mismatch);
        Assert.DoesNotContain("Accepted", _server.Log());
        Assert.DoesNotContain("authenticating user", _server.Log());
    }

    [Fact]
    public async Task A_refused_login_a_missing_folder_and_a_changing_file_are_not_taken_for_exports()
    {
        var pin = $"host-key = \"{await _server.FingerprintAsync("ed25519")}\"";
        Scratch.Write("password", "hunter2");
        var refusal = await FailureAsync($"from = \"{_server.Url}/\", password-file = password, {pin}");
        Assert.Contains("did not let", refusal);
        Assert.Contains("cannot be fetched", await FailureAsync($"{Settings("gone/")}, {pin}"));

        Drop("hr.csv", Roster(50_000), hoursAgo: 1);
        using var reader = OpenReader($"{Settings("drop/")}, {pin}");
        var file = Assert.Single(await reader.ListAsync(default));
        Assert.Equal(Roster(50_000), Encoding.UTF8.GetString(await reader.ReadAsync(file, default)));
        Drop("hr.csv", Roster(50_001), hoursAgo: 1);
        Assert.Null(await reader.ReadAsync(file, default));
    }

    private string Settings(string path)
    {
        Scratch.Write("passphrase", $"{SshServer.Passphrase}\n");
        return $"from = \"{_server.Url}{Scratch[path]}\", private-key-file = \"{_server.PrivateKeyFile}\", "
            + "passphrase-file = passphrase";
    }
}
