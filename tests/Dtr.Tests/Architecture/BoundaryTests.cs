using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using ArchUnitNET.Domain;
using ArchUnitNET.Domain.Dependencies;
using ArchUnitNET.Loader;
using Dtr.Harness.Processes;
using Assembly = System.Reflection.Assembly;

namespace Dtr.Tests.Architecture;

/// <summary>The boundaries of docs/architecture.md, checked on the compiled code.</summary>
public class BoundaryTests
{
    private const string Cli = "dtr";
    private const string WireMessages = @"^Dtr\.Protocol\.Wire\.";
    private const string Clock = @"^System\.(TimeProvider|Diagnostics\.Stopwatch|DateTime(Offset)?::get_(Utc)?Now)";
    private const string InputAndOutput = @"^System\.(IO\.(File|Directory|Stream)|Net\.|Data\.|Console)";

    /// <summary>Each project, and the others that it may use.</summary>
    private static readonly Dictionary<string, string[]> MayUse = new()
    {
        ["Dtr.Core"] = [],
        ["Dtr.Settings"] = ["Dtr.Core"],
        ["Dtr.Protocol"] = ["Dtr.Core"],
        ["Dtr.Client"] = ["Dtr.Core", "Dtr.Protocol"],
        ["Dtr.Storage"] = ["Dtr.Core", "Dtr.Protocol"],
        ["Dtr.Intake"] = ["Dtr.Core", "Dtr.Settings"],
        ["Dtr.Provisioning"] = ["Dtr.Core", "Dtr.Settings", "Dtr.Storage"],
        ["Dtr.Actors"] =
        [
            "Dtr.Core",
            "Dtr.Settings",
            "Dtr.Protocol",
            "Dtr.Client",
            "Dtr.Storage",
            "Dtr.Intake",
            "Dtr.Provisioning",
        ],
        ["Dtr.Web"] = ["Dtr.Core", "Dtr.Settings", "Dtr.Protocol", "Dtr.Client", "Dtr.Intake", "Dtr.Actors"],
        ["Dtr.Experiments"] = ["Dtr.Core"],
        [Cli] =
        [
            "Dtr.Core",
            "Dtr.Settings",
            "Dtr.Protocol",
            "Dtr.Client",
            "Dtr.Storage",
            "Dtr.Intake",
            "Dtr.Actors",
            "Dtr.Web",
            "Dtr.Experiments",
        ],
    };

    private static readonly Assembly[] Assemblies = [.. MayUse.Keys.Select(Assembly.Load)];

    private static readonly Lazy<IType[]> Types = new(() =>
        [.. new ArchLoader().LoadAssemblies(Assemblies).Build().Types]
    );

    [Fact]
    public void Every_project_has_its_boundaries_listed()
    {
        var projects = Directory.GetDirectories($"{Shell.Root}/src").Select(Path.GetFileName);
        Assert.Equal(projects.Order(), MayUse.Keys.Select(name => name == Cli ? "Dtr.Cli" : name).Order());
    }

    [Fact]
    public void A_project_uses_only_the_projects_that_it_may() =>
        Assert.All(Assemblies, assembly => Assert.Empty(ProjectsUsedBy(assembly).Except(MayUse[NameOf(assembly)])));

    [Fact]
    public void Internals_are_shown_only_to_projects_that_use_them()
    {
        foreach (var assembly in Assemblies)
        {
            var users = Assemblies.Where(other => ProjectsUsedBy(other).Contains(NameOf(assembly))).Select(NameOf);
            var friends = assembly.GetCustomAttributes<InternalsVisibleToAttribute>();
            var friendsInSource = friends.Select(friend => friend.AssemblyName).Where(MayUse.ContainsKey);
            Assert.Empty(friendsInSource.Except(users).Select(friend => $"{NameOf(assembly)} is shown to {friend}"));
        }
    }

    [Theory]
    [InlineData(@"^Dtr\.Core\.")]
    [InlineData(@"^Dtr\.Provisioning\.Accounts\.")]
    public void What_decides_has_no_actors_no_io_no_clock_and_no_chance(string deciders)
    {
        Assert.Empty(Uses(deciders, @"^(Akka\.|System\.Random|Dtr\.Storage\.|Dtr\.Provisioning\.Http\.)"));
        Assert.Empty(Uses(deciders, InputAndOutput));
        Assert.Empty(Uses(deciders, Clock));
    }

    [Fact]
    public void Settings_storage_intake_and_provisioning_know_no_actors() =>
        Assert.Empty(Uses(@"^Dtr\.(Settings|Storage|Intake|Provisioning)\.", @"^Akka\.(?!Configuration\.)"));

    [Fact]
    public void Only_storage_and_the_journal_layer_talk_to_a_database_driver() =>
        Assert.Empty(
            Uses(
                @"^Dtr\.(?!Storage\.|Actors\.(Journal\.|DtrHosting))",
                @"^(Npgsql\.|Microsoft\.Data\.Sqlite\.|System\.Data\.Common\.)"
            )
        );

    [Fact]
    public void Wire_messages_stay_where_they_are_sent_received_or_stored()
    {
        var senders = @"Client\.|Actors\.Membership\.ClusterBootstrap";
        var receivers = @"Actors\.Remoting\.|Actors\.Subjects\.SubjectSerializer";
        Assert.Empty(Uses($@"^Dtr\.(?!Protocol\.|Storage\.|{senders}|{receivers})", WireMessages));
    }

    [Fact]
    public void Storage_neither_takes_nor_gives_wire_messages()
    {
        var members = TypesMatching(@"^Dtr\.Storage\.").SelectMany(type => type.Members);
        var offered = members.Where(member => member.Visibility != Visibility.Private).ToList();
        Assert.NotEmpty(offered);
        Assert.DoesNotContain(offered, member => member.FullName.Contains("Dtr.Protocol.Wire."));
    }

    [Fact]
    public void Routes_call_features_and_not_the_client() =>
        Assert.Empty(Uses(@"^Dtr\.Web\.", @"^Dtr\.Client\.DtrClient(::|$)"));

    // The rules above pass by finding nothing. This shows that they would find something.
    [Theory]
    [InlineData(@"^Dtr\.Actors\.Operations\.Maintenance$", @"^Dtr\.Storage\.Operations\.Audit")]
    [InlineData(@"^Dtr\.Cli\.Demo\.", Clock)]
    [InlineData(@"^Dtr\.Settings\.", InputAndOutput)]
    [InlineData(@"^Dtr\.Client\.", WireMessages)]
    public void A_use_is_seen_even_in_an_async_lambda_or_a_property(string users, string used) =>
        Assert.NotEmpty(Uses(users, used));

    private static string NameOf(Assembly assembly) => assembly.GetName().Name;

    private static IEnumerable<string> ProjectsUsedBy(Assembly assembly) =>
        assembly.GetReferencedAssemblies().Select(reference => reference.Name).Where(MayUse.ContainsKey);

    private static List<IType> TypesMatching(string pattern)
    {
        var types = Types.Value.Where(type => Regex.IsMatch(type.FullName, pattern)).ToList();
        Assert.NotEmpty(types);
        return types;
    }

    /// <summary>
    /// A line for each type or <c>Type::member</c> that matches one pattern and is used by the other's.
    /// </summary>
    private static IEnumerable<string> Uses(string users, string used)
    {
        var uses =
            from type in TypesMatching(users)
            from dependency in type.Dependencies
            let target = TargetOf(dependency)
            where Regex.IsMatch(target, used)
            select $"{type.FullName} uses {target}";
        return uses.Distinct();
    }

    private static string TargetOf(ITypeDependency dependency) =>
        dependency is MethodCallDependency call
            ? $"{call.Target.FullName}::{call.TargetMember.Name}"
            : dependency.Target.FullName;
}
