using System.Collections.Concurrent;
using Dtr.Harness.Processes;
using Dtr.Tests.Support;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Dtr.Tests.Web;

[Collection(Alone.Name)]
public class BrowserTests(WebNode web) : IClassFixture<WebNode>
{
    private const string Name = "Ada <img src=x onerror=alert(1)> \"Example\"";

    [Fact]
    public async Task An_operator_finds_a_person_watches_an_exit_fire_travels_in_time_and_places_a_hold()
    {
        using var playwright = await Playwright.CreateAsync();
        await using var browser = await playwright.Chromium.LaunchAsync(
            new()
            {
                ExecutablePath = Chromium(),
                Args =
                [
                    "--disable-background-networking",
                    "--disable-component-update",
                    "--disable-sync",
                    "--disable-quic",
                ],
            }
        );
        var page = await browser.NewPageAsync(new() { BaseURL = web.Node.Http });
        var complaints = new ConcurrentQueue<string>();
        page.Console += (_, message) => complaints.Enqueue(message.Text);
        page.PageError += (_, error) => complaints.Enqueue(error);
        page.Dialog += (_, dialog) => complaints.Enqueue(dialog.Message);
        page.Request += (_, request) =>
            Array.ForEach(
                request.Url.StartsWith(web.Node.Http, StringComparison.Ordinal) ? [] : new[] { request.Url },
                complaints.Enqueue
            );
        SetDefaultExpectTimeout(30_000);

        await page.GotoAsync("/people");
        await page.GetByLabel("Token").FillAsync("operator");
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.GetByText("Nobody is here yet")).ToBeVisibleAsync();

        var exit = Exit(Time("2090-01-01"), "a/../1");
        await web.SubmitAsync(
            Hire("a/../1").With("displayName", Name),
            exit,
            Hire("E2").With("displayName", "=Bo"),
            Exit(InSeconds(86_400), "E2")
        );
        await page.GetByRole(AriaRole.Searchbox).FillAsync("ada");
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.Locator("tbody tr")).ToHaveCountAsync(1);
        await page.GetByRole(AriaRole.Link, new() { Name = Name }).ClickAsync();
        var heading = page.Locator("h1");
        await Expect(heading).ToContainTextAsync($"{Name} a/../1 ✓ Has access");

        await page.EvaluateAsync("window.neverReloaded = true");
        var known = DateTimeOffset.UtcNow;
        await Wait.UntilAsync(() => DateTimeOffset.UtcNow > known.AddSeconds(1));
        await web.SubmitAsync(exit.MovedTo(InSeconds(3)));
        await Expect(heading).ToContainTextAsync("Terminated");
        await Expect(page.Locator("#deliveries tbody tr").First)
            .ToContainTextAsync(new System.Text.RegularExpressions.Regex(@"by its timer\s+tickets confirmed"));
        await Expect(page.Locator("#timeline .chart .tie")).ToHaveCountAsync(1);
        Assert.True(await page.EvaluateAsync<bool>("window.neverReloaded"));

        await page.GetByLabel("As of (UTC)").FillAsync("2025-06-01T12:00");
        await page.GetByRole(AriaRole.Button, new() { Name = "Show" }).ClickAsync();
        await Expect(heading).ToContainTextAsync("Has access");
        await page.GetByLabel("As of (UTC)").FillAsync("");
        await page.GetByLabel("As known at (UTC)")
            .EvaluateAsync("(field, time) => field.value = time", $"{known.UtcDateTime.AddSeconds(1):s}");
        await page.GetByRole(AriaRole.Button, new() { Name = "Show" }).ClickAsync();
        await Expect(page.Locator(".why")).ToContainTextAsync("It ends 1 Jan 2090, 00:00 UTC");

        await page.GotoAsync("/person?id=E2");
        foreach (var (reason, state) in new[] { ("a <b>lost</b> laptop", "On hold"), ("it was found", "Has access") })
        {
            await page.GetByLabel("Reason").FillAsync(reason);
            await page.Keyboard.PressAsync("Enter");
            await Expect(heading).ToContainTextAsync(state);
            await Expect(page.Locator("#records tr", new() { HasText = reason })).ToContainTextAsync("from ops");
        }

        await page.GotoAsync("/upcoming");
        var download = await page.RunAndWaitForDownloadAsync(() => page.GetByText("Download CSV").ClickAsync());
        Assert.Contains(
            "\"E2\",\"'=Bo\",\"Sales\",\"TERMINATE\",\"loses\"",
            await File.ReadAllTextAsync(await download.PathAsync())
        );

        await page.SetViewportSizeAsync(360, 700);
        foreach (var path in new[] { "/", "/people", "/upcoming", "/person?id=a/../1" })
        {
            await page.GotoAsync(path);
            Assert.Equal(
                (path, 360, 0),
                (
                    path,
                    await page.EvaluateAsync<int>("document.documentElement.scrollWidth"),
                    await page.Locator("img").CountAsync()
                )
            );
        }

        Assert.Empty(complaints);
    }

    private static string Chromium() =>
        Environment.GetEnvironmentVariable("DTR_TEST_BROWSER")
        ?? Environment
            .GetEnvironmentVariable("PATH")
            .Split(':')
            .SelectMany(_ => "chromium chromium-browser google-chrome".Split(' '), Path.Combine)
            .FirstOrDefault(File.Exists)
        ?? throw new InvalidOperationException("Install Chromium, or name it in DTR_TEST_BROWSER.");
}
