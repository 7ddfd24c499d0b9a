using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Dtr.Tests.Sources;

/// <summary>Kestrel on loopback, with a certificate for 127.0.0.1 from an authority that all these servers share.</summary>
internal sealed class TestHttpsServer(WebApplication app) : IAsyncDisposable
{
    private static readonly X509Certificate2 Authority = CreateAuthority();

    public static string AuthorityPem => Authority.ExportCertificatePem();

    public string Url => app.Urls.Single();

    public static async Task<TestHttpsServer> StartAsync(RequestDelegate answer)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrel(kestrel =>
            kestrel.Listen(IPAddress.Loopback, 0, listener => listener.UseHttps(CreateCertificate()))
        );
        var app = builder.Build();
        app.Run(answer);
        await app.StartAsync();
        return new TestHttpsServer(app);
    }

    public ValueTask DisposeAsync() => app.DisposeAsync();

    private static X509Certificate2 CreateAuthority()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=Test authority", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        return request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
    }

    private static X509Certificate2 CreateCertificate()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=Test server", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        using var certificate = request.Create(Authority, Authority.NotBefore, Authority.NotAfter, [1]);
        return certificate.CopyWithPrivateKey(key);
    }
}
