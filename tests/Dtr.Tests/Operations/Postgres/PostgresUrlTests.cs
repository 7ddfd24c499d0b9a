using Dtr.Storage.Databases;
using Npgsql;

namespace Dtr.Tests.Operations.Postgres;

public sealed class PostgresUrlTests
{
    [Theory]
    [InlineData("postgres://dtr@a,b/dtr", "a:5432,b:5432")]
    [InlineData("postgres://dtr@a:1,b:2,c:3/dtr?target_session_attrs=read-write", "a:1,b:2,c:3")]
    [InlineData("postgresql://dtr@a:1,b/dtr", "a:1,b:5432")]
    [InlineData("postgres://dtr@a:1,b/dtr?port=7", "a:1,b:7")]
    [InlineData("postgres://dtr@[::1]:1,[2001:db8::2],10.0.0.3:3/dtr", "[::1]:1,[2001:db8::2]:5432,10.0.0.3:3")]
    [InlineData("postgres://dtr@bücher.example,b/dtr", "xn--bcher-kva.example:5432,b:5432")]
    [InlineData("postgres:///dtr?host=a,b&port=7", "a:7,b:7")]
    [InlineData("postgres:///dtr?host=a,::1&port=1,2", "a:1,[::1]:2")]
    [InlineData("Host=a,b;Database=dtr", "a:5432,b:5432")]
    [InlineData("Host=a:1, b;Port=7;Database=dtr;Target Session Attributes=primary", "a:1,b:7")]
    [InlineData("Host=[::1]:1,::2,/run/postgresql;Database=dtr", "[::1]:1,[::2]:5432,/run/postgresql:5432")]
    public async Task Several_hosts_are_kept_in_order_each_with_its_port(string text, string addresses)
    {
        await using var hosts = new PostgresHosts(PostgresUrl.Parse(text));
        Assert.Equal($"{addresses}/dtr", hosts.Description);
    }

    [Fact]
    public void Every_host_gets_the_credentials_and_the_options()
    {
        var settings = PostgresUrl.Parse("postgres://a%40b:p,w%3A@one:1,two:2/my%20db?sslmode=verify-full");
        var hosts = PostgresUrl.OnePerHost(settings);
        Assert.Equal(["one", "two"], hosts.Select(host => host.Host));
        Assert.All(hosts, host =>
        {
            Assert.Equal("a@b", host.Username);
            Assert.Equal("p,w:", host.Password);
            Assert.Equal("my db", host.Database);
            Assert.Equal(SslMode.VerifyFull, host.SslMode);
        });
    }

    [Theory]
    [InlineData("postgres://db", "Host=db")]
    [InlineData("postgres://DB.example:/", "Host=db.example")]
    [InlineData("postgresql://u:@db:7/name", "Host=db;Port=7;Username=u;Database=name")]
    [InlineData("postgres://u:a,b:c%2F@db/x,y", "Host=db;Username=u;Password=a,b:c/;Database=x,y")]
    [InlineData("postgres://u@db/a@b#part", "Host=db;Username=u;Database=a@b")]
    [InlineData("postgres://db?user=u&password=p@q,r", "Host=db;Username=u;Password=p@q,r")]
    [InlineData("postgres://[::1]/name", "Host=::1;Database=name")]
    [InlineData("postgres://[2001:db8::1]:7", "Host=2001:db8::1;Port=7")]
    [InlineData("postgres://bücher.example", "Host=xn--bcher-kva.example")]
    [InlineData("postgres:///name?host=/run/postgresql&port=7", "Host=/run/postgresql;Port=7;Database=name")]
    [InlineData(
        "postgres://db?sslrootcert=/ca.pem&sslmode=verify-ca",
        "Host=db;Root Certificate=/ca.pem;SSL Mode=VerifyCA"
    )]
    [InlineData("postgres://db?sslcert=c&sslkey=k", "Host=db;SSL Certificate=c;SSL Key=k")]
    [InlineData("postgres://db?application_name=x&maximum_pool_size=3", "Host=db;Application Name=x;MaxPoolSize=3")]
    [InlineData("postgres://db?options=-c%20jit%3Don", "Host=db;Options=-c jit=on")]
    [InlineData("Server=db:7;User Id=u", "Host=db;Port=7;Username=u")]
    [InlineData("Host=[::1]:7", "Host=::1;Port=7")]
    public void A_form_with_one_host_means_what_it_did_in_the_first_release(string text, string meaning)
    {
        var expected = PostgresUrl.Parse(meaning);
        var named = new NpgsqlConnectionStringBuilder(meaning);
        var actual = Assert.Single(PostgresUrl.OnePerHost(PostgresUrl.Parse(text)));
        Assert.Equal(named.Host, actual.Host);
        Assert.Equal(named.Port, actual.Port);
        Assert.Equal(OptionsOf(expected), OptionsOf(actual));
    }

    [Theory]
    [InlineData("::1")]
    [InlineData("2001:db8::1:7")]
    [InlineData("/run/a:7")]
    [InlineData("@abstract:7")]
    public void A_colon_in_a_bare_IPv6_address_or_a_socket_s_name_starts_no_port(string host)
    {
        var settings = Assert.Single(PostgresUrl.OnePerHost(PostgresUrl.Parse($"Host={host}")));
        Assert.Equal(host, settings.Host);
        Assert.Equal(5432, settings.Port);
    }

    [Theory]
    [InlineData("any")]
    [InlineData("read-write")]
    [InlineData("primary")]
    [InlineData("prefer-primary")]
    public async Task Session_attributes_that_allow_a_primary_are_taken_even_with_one_host(string attributes)
    {
        await using var hosts = new PostgresHosts(
            PostgresUrl.Parse($"postgres://a/dtr?target_session_attrs={attributes}")
        );
        Assert.Equal("a:5432/dtr", hosts.Description);
    }

    [Theory]
    [InlineData("postgres://dtr:s3cret@a,b/dtr?target_session_attrs=standby", "a node must write")]
    [InlineData("postgres://dtr:s3cret@a,b/dtr?target_session_attrs=prefer-standby", "a node must write")]
    [InlineData("Host=a,b;Password=s3cret;Target Session Attributes=Read-Only", "a node must write")]
    [InlineData("postgres://dtr:s3cret@a,b/dtr?target_session_attrs=s3cret", "unknown option")]
    [InlineData("postgres://dtr:s3cret@a,b/dtr?s3cret=1", "unknown option")]
    [InlineData("postgres://dtr:s3cret@a,/dtr", "HOST:PORT")]
    [InlineData("postgres://a,,b/dtr?password=s3cret", "HOST:PORT")]
    [InlineData("postgres://dtr:s3cret@a,b:port/dtr", "HOST:PORT")]
    [InlineData("postgres://dtr:s3cret@a,b:70000/dtr", "HOST:PORT")]
    [InlineData("postgres://dtr:s3cret@a,b:0/dtr", "HOST:PORT")]
    [InlineData("postgres://dtr:s3cret@a,[::1/dtr", "HOST:PORT")]
    [InlineData("postgres:///dtr?host=a,b&port=1,2,3&password=s3cret", "HOST:PORT")]
    [InlineData("postgres://dtr:s3cret/x@a,b/dtr", "percent-encode the password")]
    [InlineData("postgres://dtr:s3cret#x@a,b/dtr", "percent-encode the password")]
    [InlineData("Host=a,;Password=s3cret", "Npgsql string")]
    [InlineData("Host=a,b:;Password=s3cret", "Npgsql string")]
    [InlineData("Host=a,b:70000;Password=s3cret", "Npgsql string")]
    [InlineData("Password=s3cret", "Npgsql string")]
    public void A_bad_form_is_refused_without_repeating_the_password(string text, string message)
    {
        var refusal = Assert.Throws<DtrException>(() => PostgresUrl.Parse(text));
        Assert.Contains(message, refusal.Message);
        Assert.DoesNotContain("s3cret", refusal.ToString());
    }

    private static List<string> OptionsOf(NpgsqlConnectionStringBuilder settings) =>
        [.. settings.Keys.Except(["Host", "Port"]).Order().Select(key => $"{key}={settings[key]}").Where(HasValue)];

    private static bool HasValue(string option) => !option.EndsWith('=');
}
