namespace Dtr.Cli.Demo;

/// <summary>
/// Four hundred invented people, with the joiners, movers, leavers and corrections of a real company.
/// </summary>
/// <remarks>The seed and the order of the random draws decide who is who. Days are counted from today.</remarks>
internal sealed class DemoCompany(DateTimeOffset now)
{
    /// <summary>The person with the longest history.</summary>
    public const string Featured = "E2000";

    private const int Seed = 4053;
    private const int FirstEmployeeNumber = 2000;
    private const int FirstEventNumber = 1001;
    private const string Staff = "staff";
    private const string Contract = "contract";

    private static readonly string[] GivenNames =
    [
        "Amara",
        "Ben",
        "Chloé",
        "Dev",
        "Elif",
        "Femi",
        "Greta",
        "Hugo",
        "Imani",
        "Jun",
        "Kai",
        "Lena",
        "Mateo",
        "Noor",
        "Oskar",
        "Priya",
        "Quinn",
        "Rosa",
        "Sami",
        "Tove",
    ];

    private static readonly string[] FamilyNames =
    [
        "Alderbrook",
        "Birchmere",
        "Cedarvale",
        "Dunefield",
        "Elmstead",
        "Fernhollow",
        "Gorsemoor",
        "Hazelwick",
        "Ivyridge",
        "Juniperton",
        "Kelpstone",
        "Larchmont",
        "Mossbank",
        "Nettlecombe",
        "Oakhaven",
        "Pinecroft",
        "Quillwood",
        "Reedwater",
        "Sorrelby",
        "Thornlea",
    ];

    private static readonly Job Engineer = new("Engineering", "Engineer");
    private static readonly Job SupportSpecialist = new("Support", "Support specialist");
    private static readonly Job[] Jobs =
    [
        Engineer,
        new("Sales", "Account executive"),
        SupportSpecialist,
        new("Finance", "Analyst"),
        new("Legal", "Counsel"),
        new("Operations", "Planner"),
    ];

    private readonly Random _random = new(Seed);
    private readonly DateTimeOffset _today = new(now.UtcDateTime.Date);
    private readonly List<FactRecord> _records = [];

    private enum Story
    {
        Joiner,
        PastLeaver,
        FutureLeaver,
        PostponedLeaver,
        OnLeave,
        ImminentLeaver,
        Settled,
        Mover,
    }

    public List<FactRecord> Generate()
    {
        AddFeaturedPerson();
        for (var number = 1; number < GivenNames.Length * FamilyNames.Length; number++)
        {
            AddPerson(number);
        }

        return _records;
    }

    // A contractor who was taken on, moved, took leave, nearly left, and now has an exit that was postponed.
    private void AddFeaturedPerson()
    {
        AddHire(number: 0, Day(-980), Contract, SupportSpecialist);
        Add(Fact(Featured, "contract-end", Operation.Terminate, Day(-615)) with { Engagement = Contract });
        AddHire(number: 0, Day(-615), Staff, SupportSpecialist);
        AddMove(Featured, Day(-400), Engineer);
        AddLeave(Featured, Day(-270), Day(-150));

        var resignation = Fact(Featured, "resignation", Operation.Terminate, Day(-45));
        Add(resignation);
        AddRevision(resignation with { State = RecordState.Canceled });

        AddPostponedExit(Featured, Day(21), Day(70));
    }

    private void AddPerson(int number)
    {
        var subject = SubjectOf(number);
        var story = RandomStory();
        var startDay = _random.Next(-2500, -120);
        var hiredAt = story == Story.Joiner ? RandomDay(1, 45) : Day(startDay);
        AddHire(number, hiredAt, Staff, RandomJob());

        switch (story)
        {
            case Story.Mover:
                var newJob = RandomJob();
                AddMove(subject, RandomDay(startDay + 30, 20), newJob);
                break;
            case Story.PastLeaver:
                Add(Exit(subject, RandomDay(-110, 0)));
                break;
            case Story.FutureLeaver:
                Add(Exit(subject, RandomDay(1, 60)));
                break;
            case Story.PostponedLeaver:
                var planned = RandomDay(1, 20);
                AddPostponedExit(subject, planned, planned.AddDays(14));
                break;
            case Story.OnLeave:
                var leftAt = RandomDay(-80, 0);
                AddLeave(subject, leftAt, leftAt.AddDays(90));
                break;
            case Story.ImminentLeaver:
                Add(Exit(subject, NextFreeMinute()));
                break;
        }
    }

    private void AddHire(int number, DateTimeOffset at, string engagement, Job job)
    {
        // Each number gives another pair of names, and neighbours differ in both.
        var given = GivenNames[number % GivenNames.Length];
        var family = FamilyNames[((number / GivenNames.Length) + (number * 7)) % FamilyNames.Length];
        var attributes = AttributeSet.Of(
            ("displayName", $"{given} {family}"),
            ("department", job.Department),
            ("title", job.Title),
            ("userName", $"{given[0]}{family}".ToLowerInvariant())
        );
        var hire = Fact(SubjectOf(number), $"{engagement}-start", Operation.Hire, at);
        Add(hire with { Engagement = engagement, Attributes = attributes });
    }

    private void AddMove(string subject, DateTimeOffset at, Job job)
    {
        var attributes = AttributeSet.Of(("department", job.Department), ("title", job.Title));
        Add(Fact(subject, "move", Operation.Update, at) with { Attributes = attributes });
    }

    private void AddLeave(string subject, DateTimeOffset from, DateTimeOffset until)
    {
        Add(Fact(subject, "leave", Operation.Suspend, from));
        Add(Fact(subject, "return", Operation.Resume, until));
    }

    private void AddPostponedExit(string subject, DateTimeOffset planned, DateTimeOffset postponed)
    {
        var exit = Exit(subject, planned);
        Add(exit);
        AddRevision(exit with { EffectiveAt = postponed });
    }

    private void AddRevision(FactRecord changed) =>
        Add(changed with { Revision = 2, ModifiedAt = changed.ModifiedAt.AddDays(7) });

    private void Add(FactRecord record) =>
        _records.Add(record with { EventId = $"hr-{FirstEventNumber + _records.Count}" });

    private FactRecord Exit(string subject, DateTimeOffset at) => Fact(subject, "exit", Operation.Terminate, at);

    /// <summary>A record of the staff engagement. It gets its event id when it is added.</summary>
    private FactRecord Fact(string subject, string factId, Operation operation, DateTimeOffset at) =>
        new()
        {
            Subject = subject,
            FactId = factId,
            EventId = "",
            Operation = operation,
            EffectiveAt = at,
            ModifiedAt = EnteredAt(at),
            Engagement = Staff,
        };

    // HR enters a fact 20 days ahead. None is newer than 10 days, so that a revision a week later is still in the past.
    private DateTimeOffset EnteredAt(DateTimeOffset effectiveAt)
    {
        var usual = effectiveAt.AddDays(-20);
        var latest = Day(-10);
        return usual < latest ? usual : latest;
    }

    // One imminent leaver goes each minute. Theirs are the only records that do not take effect at midnight.
    private DateTimeOffset NextFreeMinute()
    {
        var taken = _records.Count(record => record.EffectiveAt.TimeOfDay != TimeSpan.Zero);
        return now.AddSeconds(-now.Second).AddMinutes(1 + taken);
    }

    private Story RandomStory() =>
        _random.Next(100) switch
        {
            < 6 => Story.Joiner,
            < 18 => Story.PastLeaver,
            < 22 => Story.FutureLeaver,
            < 25 => Story.PostponedLeaver,
            < 28 => Story.OnLeave,
            < 34 => Story.ImminentLeaver,
            < 70 => Story.Settled,
            _ => Story.Mover,
        };

    private Job RandomJob() => Jobs[_random.Next(Jobs.Length)];

    private DateTimeOffset RandomDay(int from, int before) => Day(_random.Next(from, before));

    private DateTimeOffset Day(int daysFromToday) => _today.AddDays(daysFromToday);

    private static string SubjectOf(int number) => $"E{FirstEmployeeNumber + number}";

    private sealed record Job(string Department, string Title);
}
