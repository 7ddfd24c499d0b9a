namespace Dtr.Cli.Demo;

/// <summary>Four hundred invented people, with the joiners, movers, leavers and second thoughts of a real company.</summary>
internal sealed class DemoCompany(DateTimeOffset now)
{
    public const string Featured = "E2000";

    private static readonly string[] Given =
        "Amara Ben Chloé Dev Elif Femi Greta Hugo Imani Jun Kai Lena Mateo Noor Oskar Priya Quinn Rosa Sami Tove".Split(
            ' '
        );
    private static readonly string[] Family =
        "Alderbrook Birchmere Cedarvale Dunefield Elmstead Fernhollow Gorsemoor Hazelwick Ivyridge Juniperton Kelpstone Larchmont Mossbank Nettlecombe Oakhaven Pinecroft Quillwood Reedwater Sorrelby Thornlea".Split(
            ' '
        );
    private static readonly (string Name, string Title)[] Departments =
    [
        ("Engineering", "Engineer"),
        ("Sales", "Account executive"),
        ("Support", "Support specialist"),
        ("Finance", "Analyst"),
        ("Legal", "Counsel"),
        ("Operations", "Planner"),
    ];

    private readonly Random _random = new(4053);
    private readonly DateTimeOffset _today = new(now.UtcDateTime.Date);
    private readonly List<FactRecord> _records = [];

    public List<FactRecord> Records()
    {
        FeaturedPerson();
        for (var number = 1; number < Given.Length * Family.Length; number++)
        {
            Person(number);
        }

        return _records;
    }

    // A contractor who was taken on, moved, took leave, nearly left, and now has an exit that was postponed.
    private void FeaturedPerson()
    {
        Hire(0, -980, "contract", Departments[2]);
        Add(Featured, "contract-end", Operation.Terminate, Day(-615), "contract");
        Hire(0, -615, "staff", Departments[2]);
        Add(
            Featured,
            "move",
            Operation.Update,
            Day(-400),
            "staff",
            ("department", "Engineering"),
            ("title", "Engineer")
        );
        Add(Featured, "leave", Operation.Suspend, Day(-270), "staff");
        Add(Featured, "return", Operation.Resume, Day(-150), "staff");
        Revise(Add(Featured, "resignation", Operation.Terminate, Day(-45), "staff"), record =>
            record with
            {
                State = RecordState.Canceled,
            }
        );
        Revise(Add(Featured, "exit", Operation.Terminate, Day(21), "staff"), record =>
            record with
            {
                EffectiveAt = Day(70),
            }
        );
    }

    private void Person(int number)
    {
        var (subject, story, started) = ($"E{2000 + number}", _random.Next(100), _random.Next(-2500, -120));
        Hire(number, story < 6 ? _random.Next(1, 45) : started, "staff", Departments[_random.Next(Departments.Length)]);
        if (story >= 70 && Departments[_random.Next(Departments.Length)] is var (department, title))
        {
            Add(
                subject,
                "move",
                Operation.Update,
                Day(_random.Next(started + 30, 20)),
                "staff",
                ("department", department),
                ("title", title)
            );
        }

        _ = story switch
        {
            >= 6 and < 18 => Add(subject, "exit", Operation.Terminate, Day(_random.Next(-110, 0)), "staff"),
            >= 18 and < 22 => Add(subject, "exit", Operation.Terminate, Day(_random.Next(1, 60)), "staff"),
            >= 22 and < 25 => Revise(
                Add(subject, "exit", Operation.Terminate, Day(_random.Next(1, 20)), "staff"),
                exit => exit with { EffectiveAt = exit.EffectiveAt.AddDays(14) }
            ),
            >= 25 and < 28 => Add(
                subject,
                "return",
                Operation.Resume,
                Add(subject, "leave", Operation.Suspend, Day(_random.Next(-80, 0)), "staff").EffectiveAt.AddDays(90),
                "staff"
            ),
            >= 28 and < 34 => Add(
                subject,
                "exit",
                Operation.Terminate,
                now.AddSeconds(-now.Second)
                    .AddMinutes(1 + _records.Count(record => record.EffectiveAt.TimeOfDay != TimeSpan.Zero)),
                "staff"
            ),
            _ => null,
        };
    }

    private void Hire(int number, int day, string engagement, (string Name, string Title) department)
    {
        var (given, family) = (
            Given[number % Given.Length],
            Family[((number / Given.Length) + (number * 7)) % Family.Length]
        );
        Add(
            $"E{2000 + number}",
            $"{engagement}-start",
            Operation.Hire,
            Day(day),
            engagement,
            ("displayName", $"{given} {family}"),
            ("department", department.Name),
            ("title", department.Title),
            ("userName", $"{given[0]}{family}".ToLowerInvariant())
        );
    }

    private FactRecord Add(
        string subject,
        string fact,
        Operation operation,
        DateTimeOffset at,
        string engagement,
        params ReadOnlySpan<(string, string?)> attributes
    )
    {
        var entered = at.AddDays(-20) < Day(-10) ? at.AddDays(-20) : Day(-10);
        _records.Add(
            new()
            {
                Subject = subject,
                FactId = fact,
                EventId = $"hr-{1001 + _records.Count}",
                Operation = operation,
                EffectiveAt = at,
                ModifiedAt = entered,
                Engagement = engagement,
                Attributes = AttributeSet.Of(attributes),
            }
        );
        return _records[^1];
    }

    private FactRecord Revise(FactRecord record, Func<FactRecord, FactRecord> change)
    {
        _records.Add(
            change(record) with
            {
                EventId = $"hr-{1001 + _records.Count}",
                Revision = 2,
                ModifiedAt = record.ModifiedAt.AddDays(7),
            }
        );
        return _records[^1];
    }

    private DateTimeOffset Day(int days) => _today.AddDays(days);
}
