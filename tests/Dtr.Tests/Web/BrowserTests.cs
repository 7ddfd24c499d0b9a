using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Dtr.Harness.Processes;
using Dtr.Tests.Support;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Dtr.Tests.Web;

[Collection(Alone.Name)]
[Trait("Needs", "Processes")]
public class BrowserTests(WebNode web) : IClassFixture<WebNode>
{
    private const string AdaId = "a/../1";
    private const string AdaName = "Ada <img src=x onerror=alert(1)> \"Example\"";
    private const int ExpectTimeoutMilliseconds = 30_000;
    private const int PhoneWidth = 360;
    private const int PhoneHeight = 700;

    private static readonly FactRecord AdasExit = Exit(Time("2090-01-01"), AdaId);

    [Fact]
    public async Task An_operator_finds_a_person_watches_an_exit_fire_travels_in_time_and_places_a_hold()
    {
        using var playwright = await Playwright.CreateAsync();
        await using var browser = await LaunchAsync(playwright);
        var page = await browser.NewPageAsync(new BrowserNewPageOptions { BaseURL = web.Node.Http });
        var complaints = CollectComplaints(page);
        SetDefaultExpectTimeout(ExpectTimeoutMilliseconds);

        await SignInAsync(page);
        await Expect(page.GetByText("Nobody is here yet")).ToBeVisibleAsync();

        await web.SubmitAsync(
            Hire(AdaId).With("displayName", AdaName),
            AdasExit,
            Hire("E2").With("displayName", "=Bo"),
            Exit(InSeconds(86_400), "E2")
        );
        await FindAdaAsync(page);

        // The field for a time takes whole seconds, so one must pass before the exit is moved.
        var beforeTheMove = InSeconds(1);
        await Wait.UntilAsync(() => DateTimeOffset.UtcNow > beforeTheMove);
        await MoveHerExitAndWatchItFireAsync(page);
        await TravelInTimeAsync(page, beforeTheMove);

        await page.GotoAsync("/person?id=E2");
        await SendHoldFormAsync(page, reason: "a <b>lost</b> laptop", expectedState: "On hold");
        await SendHoldFormAsync(page, reason: "it was found", expectedState: "Has access");

        await DownloadUpcomingAsync(page);
        await VisitEachPageOnAPhoneAsync(page);
        Assert.Empty(complaints);
    }

    private static async Task SignInAsync(IPage page)
    {
        await page.GotoAsync("/people");
        await page.GetByLabel("Token").FillAsync("operator");
        await page.Keyboard.PressAsync("Enter");
    }

    private static async Task FindAdaAsync(IPage page)
    {
        await page.GetByRole(AriaRole.Searchbox).FillAsync("ada");
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.Locator("tbody tr")).ToHaveCountAsync(1);

        await page.GetByRole(AriaRole.Link, new() { Name = AdaName }).ClickAsync();
        await Expect(page.Locator("h1")).ToContainTextAsync($"{AdaName} {AdaId} ✓ Has access");
    }

    private async Task MoveHerExitAndWatchItFireAsync(IPage page)
    {
        await page.EvaluateAsync("window.neverReloaded = true");
        await web.SubmitAsync(AdasExit.MovedTo(InSeconds(3)));

        await Expect(page.Locator("h1")).ToContainTextAsync("Terminated");
        var newestChange = page.Locator("#deliveries tbody tr").First;
        await Expect(newestChange).ToContainTextAsync(new Regex(@"by its timer\s+tickets confirmed"));
        await Expect(page.Locator("#timeline .chart .tie")).ToHaveCountAsync(1);
        Assert.True(await page.EvaluateAsync<bool>("window.neverReloaded"));
    }

    private static async Task TravelInTimeAsync(IPage page, DateTimeOffset beforeTheMove)
    {
        var asOf = page.GetByLabel("As of (UTC)");
        var knownAt = page.GetByLabel("As known at (UTC)");
        var show = page.GetByRole(AriaRole.Button, new() { Name = "Show" });

        await asOf.FillAsync("2025-06-01T12:00");
        await show.ClickAsync();
        await Expect(page.Locator("h1")).ToContainTextAsync("Has access");

        await asOf.FillAsync("");
        await knownAt.EvaluateAsync("(field, time) => field.value = time", $"{beforeTheMove.UtcDateTime:s}");
        await show.ClickAsync();
        await Expect(page.Locator(".why")).ToContainTextAsync("It ends 1 Jan 2090, 00:00 UTC");
    }

    private static async Task SendHoldFormAsync(IPage page, string reason, string expectedState)
    {
        await page.GetByLabel("Reason").FillAsync(reason);
        await page.Keyboard.PressAsync("Enter");

        await Expect(page.Locator("h1")).ToContainTextAsync(expectedState);
        await Expect(page.Locator("#records tr", new() { HasText = reason })).ToContainTextAsync("from ops");
    }

    private static async Task DownloadUpcomingAsync(IPage page)
    {
        await page.GotoAsync("/upcoming");
        var download = await page.RunAndWaitForDownloadAsync(() => page.GetByText("Download CSV").ClickAsync());

        var csv = await File.ReadAllTextAsync(await download.PathAsync());
        Assert.Contains("\"E2\",\"'=Bo\",\"Sales\",\"TERMINATE\",\"loses\"", csv);
    }

    /// <summary>No page scrolls sideways, and none has taken Ada's name for an image.</summary>
    private static async Task VisitEachPageOnAPhoneAsync(IPage page)
    {
        await page.SetViewportSizeAsync(PhoneWidth, PhoneHeight);
        foreach (var path in new[] { "/", "/people", "/upcoming", $"/person?id={AdaId}" })
        {
            await page.GotoAsync(path);
            var width = await page.EvaluateAsync<int>("document.documentElement.scrollWidth");
            var images = await page.Locator("img").CountAsync();
            Assert.Equal((path, PhoneWidth, 0), (path, width, images));
        }
    }

    /// <summary>Errors, breaches of the content security policy, dialogs, and requests to anywhere else.</summary>
    private ConcurrentQueue<string> CollectComplaints(IPage page)
    {
        var complaints = new ConcurrentQueue<string>();
        page.Console += (_, message) => complaints.Enqueue(message.Text);
        page.PageError += (_, error) => complaints.Enqueue(error);
        page.Dialog += (_, dialog) => complaints.Enqueue(dialog.Message);
        page.Request += (_, request) =>
        {
            if (!request.Url.StartsWith(web.Node.Http, StringComparison.Ordinal))
            {
                complaints.Enqueue(request.Url);
            }
        };
        return complaints;
    }

    private static Task<IBrowser> LaunchAsync(IPlaywright playwright)
    {
        string[] offline =
        [
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--disable-quic",
        ];
        var options = new BrowserTypeLaunchOptions { ExecutablePath = FindChromium(), Args = offline };
        return playwright.Chromium.LaunchAsync(options);
    }

    private static string FindChromium()
    {
        if (Environment.GetEnvironmentVariable("DTR_TEST_BROWSER") is { } named)
        {
            return named;
        }

        string[] names = ["chromium", "chromium-browser", "google-chrome"];
        var folders = Environment.GetEnvironmentVariable("PATH").Split(':');
        var candidates = folders.SelectMany(folder => names.Select(name => Path.Combine(folder, name)));
        return candidates.FirstOrDefault(File.Exists)
            ?? throw new InvalidOperationException("Install Chromium, or name it in DTR_TEST_BROWSER.");
    }
}
